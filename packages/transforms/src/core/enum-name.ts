import type { Call } from '@pvrcbn/format';

/** The name that a trace gives to a value of an enum, or the number as text. */
export function enumName({ schema }: Pick<Call, 'schema'>, type: string, value: number | bigint): string {
  const signature = schema.type(type);
  const values = signature && 'values' in signature ? signature.values : {};
  for (const name in values) if (values[name] === Number(value)) return name;
  return String(value);
}

/** The name of the value in one of a call's parameters. */
export function argumentName(call: Call, parameter: string): string {
  const type = call.signature.params.find(({ name }) => name === parameter)?.type;
  return enumName(call, String(type), call.args[parameter] as number);
}
