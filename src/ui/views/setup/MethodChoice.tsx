import type { ReactNode } from 'react';
import type { SettingValue } from '../../../engine/index';
import { percent } from '../../format';
import { SelectField } from '../../parts/SelectField';
import { choose, chosenMethod, methodsFor, type JobKind } from '../../store/choices';
import { useApp } from '../../store/store';
import { timeNote, type Estimates } from '../../store/useEstimates';
import type { TableSummary } from '../../worker/summaries';
import { SettingControl } from './SettingControl';

interface Props {
  table: TableSummary;
  kind: JobKind;
  estimates: Estimates;
}

/** Driven by the engine's list, so a new method and its settings need no change here. */
export function MethodChoice({ table, kind, estimates }: Props): ReactNode {
  const choices = useApp((state) => state.choices);
  const { name, useWhen, settings } = chosenMethod(table, choices, kind);
  const values = choices.settings[name];
  const copyRate = useApp((state) =>
    kind === 'twin' && state.twin?.summary.method === name ? state.copyRate : undefined,
  );
  const copies = copyRate === undefined ? undefined : `Last twin: ${percent(copyRate)} copies`;
  const set = (key: string, value: SettingValue): void =>
    choose({ settings: { ...choices.settings, [name]: { ...values, [key]: value } } });

  return (
    <>
      <SelectField
        label="Method"
        help={`Use this when ${useWhen}`}
        value={name}
        choices={methodsFor(table, kind).map(({ name, title }) => ({
          value: name,
          label: title + timeNote(estimates[name]),
        }))}
        onChange={(method) => choose({ methods: { ...choices.methods, [kind]: method } })}
      />
      {settings.map((setting) => (
        <SettingControl
          key={`${name} ${setting.key}`}
          table={table}
          setting={setting}
          value={values?.[setting.key] ?? setting.default}
          sliderNote={copies}
          onChange={(value) => set(setting.key, value)}
        />
      ))}
    </>
  );
}
