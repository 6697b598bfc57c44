import { z } from 'zod';
import { APIS, type Option } from '../src/options/option.js';
import { OPTIONS } from '../src/options/option-table.js';
import { optionsSchema } from '../src/options/options-schema.js';

const code = (value: unknown): string => `\`${value}\``;

function valuesOf({ type, choices, least = 0, most, recommended }: Option): string {
  if (choices) return `${type === 'list' ? 'Some' : 'One'} of ${choices.map(code).join(', ')}`;
  if (type === 'alignment') return `A power of two, or ${code(true)} for ${recommended}`;
  if (type === 'count') return most === undefined ? `${least} or more` : `${least} to ${most}`;
  const others: Record<string, string> = { frames: '[Frame spec](frame-specs.md)', list: 'Words between commas' };
  return others[type] ?? type[0].toUpperCase() + type.slice(1);
}

const API_NAMES = { vulkan: 'Vulkan', gles: 'OpenGL ES', opencl: 'OpenCL' };

const apisOf = ({ apis = APIS }: Option): string =>
  apis.length === APIS.length ? 'All' : apis.map((api) => API_NAMES[api]).join(', ');

function rowOf(option: Option): string {
  const byDefault = option.default === undefined ? '' : String(option.default).split(',').map(code).join(', ');
  return `| ${[code(option.path), code(option.variable), apisOf(option), valuesOf(option), byDefault, option.help].join(' | ')} |`;
}

/** docs/options.md, with the table at its end written anew. */
export function withOptionTable(page: string): string {
  const heading = '| Key | `PVRCARBON_`… | APIs | Values | Default | Effect |';
  return [page.split(heading)[0] + heading, '| --- | --- | --- | --- | --- | --- |', ...OPTIONS.map(rowOf), ''].join(
    '\n',
  );
}

/** The JSON Schema of a configuration file in its clean form, for editors. */
export function configurationSchema(): unknown {
  const file = z.strictObject({ $schema: z.string().optional(), recording: optionsSchema().optional() });
  return z.toJSONSchema(file.meta({ title: "Carbon's recorder options" }), { target: 'draft-7' });
}
