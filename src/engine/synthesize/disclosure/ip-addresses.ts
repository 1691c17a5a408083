// IP addresses, of which not every code in the same shape is one: no part of them is over 255.

const BYTE = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const VERSION_4 = new RegExp(`^${BYTE}(\\.${BYTE}){3}(:(?<port>[1-9]\\d*)|/(?<prefix>\\d|[1-9]\\d))?$`);
const MOST = { port: 65_535, prefix: 32 };

function isVersion6(text: string): boolean {
  if (!/^[\da-f:.]+$/i.test(text)) return false;
  const groups = text.split(':').filter(Boolean);
  const isMapped = VERSION_4.test(groups.at(-1) ?? '');
  const size = groups.length + Number(isMapped);
  const fits = text.split('::').length === 2 ? size < 8 : size === 8;
  return fits && groups.slice(0, isMapped ? -1 : undefined).every((group) => /^[\da-f]{1,4}$/i.test(group));
}

/** One of version 4 may have a port or the length of a prefix. */
export function isIpAddress(text: string): boolean {
  const found = VERSION_4.exec(text);
  if (!found) return isVersion6(text);
  const { port = 0, prefix = 0 } = found.groups ?? {};
  return Number(port) <= MOST.port && Number(prefix) <= MOST.prefix;
}
