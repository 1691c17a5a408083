import { PassThrough, Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { readTable } from '../engine/index';
import { Arguments } from './arguments';
import { readDescriptions } from './descriptions';
import { Outputs } from './files';
import { Session } from './session';
import { Terminal } from './terminal';

const table = await readTable(Buffer.from('sbp,wt,name\n120,70,a\n130,80,b\n'));

async function described(dictionary: string, ...flags: string[]) {
  const log = new PassThrough();
  const args = new Arguments('impute', ['table.csv', '--descriptions', '-', ...flags]);
  const stdin = Readable.from([Buffer.from(dictionary)]);
  const descriptions = await readDescriptions(
    new Session(args, new Terminal(log), new Outputs([], log), stdin),
    table,
  );
  return { descriptions, log: String(log.read() ?? '') };
}

it.each([
  '\uFEFF{"sbp": "Blood pressure", "wt": "Weight, in kg"}',
  '[{"description": "Blood pressure", "name": "sbp"}, {"description": "Weight, in kg", "name": "wt"}]',
  'sbp,Blood pressure\nwt,"Weight, in kg"\n',
  'column,description\nsbp,Blood pressure\nwt,"Weight, in kg"\nname,\n',
  'No;Variable;Type;Label\r\n1;sbp;int;Blood pressure\r\n2;wt;int;Weight, in kg\r\n',
])('reads a dictionary: %j', async (dictionary) => {
  expect(await described(dictionary)).toEqual({
    descriptions: { sbp: 'Blood pressure', wt: 'Weight, in kg' },
    log: '',
  });
});

it('lets a flag win, and names what the table lacks', async () => {
  expect(await described('sbp,Pressure\nht,Height\n', '--describe', '#1=1=low, 2=high')).toEqual({
    descriptions: { sbp: '1=low, 2=high' },
    log: 'Warning: -: no single column is named "ht".\n',
  });
});

it.each([
  ['{"sbp": 3}', /"sbp" is not a text/],
  ['{"sbp": "a",}', /not valid JSON/],
  ['sbp,int,Pressure\nwt,int,Weight\n', /needs two columns/],
  ['description\nPressure\n', /no column of names/],
  ['ht,Height\nage,Age\n', /describes none/],
])('refuses %j', (dictionary, message) => expect(described(dictionary)).rejects.toThrow(message));
