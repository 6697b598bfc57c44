// The one reader of SPIR-V's words. What they mean comes from the grammar.
import { type InstructionForm, instructionForms } from '@pvrcbn/native-capture/internal/spirv-grammar';

const MAGIC = 0x07230203;
const HEADER_WORDS = 5;

export interface RawModule {
  /** Magic, version, generator, bound and schema. */
  readonly header: Uint32Array;
  /** Each starts with its opcode. */
  readonly instructions: readonly Uint32Array[];
}

/** Undefined if the bytes are not SPIR-V. */
export function splitInstructions(bytes: Uint8Array): RawModule | undefined {
  if (bytes.length % 4 || bytes.length < 4 * HEADER_WORDS) return undefined;
  const words = new Uint32Array(new Uint8Array(bytes).buffer);
  if (words[0] !== MAGIC) return undefined;
  const instructions: Uint32Array[] = [];
  for (let at = HEADER_WORDS, end = at; at < words.length; at = end) {
    end = at + (words[at] >>> 16);
    if (end === at || end > words.length) return undefined;
    words[at] &= 0xffff;
    instructions.push(words.subarray(at, end));
  }
  return { header: words.subarray(0, HEADER_WORDS), instructions };
}

export interface Operands {
  /** Undefined for an instruction that is newer than the grammar. All its words then count as ids. */
  readonly form: InstructionForm | undefined;
  readonly type: number;
  readonly result: number;
  /** The ids that it is given, less the parameters of image operands and memory operands. */
  readonly ids: readonly number[];
}

let forms: Map<number, InstructionForm> | undefined;

/** Sorts the words of an instruction. */
export function operandsOf(words: Uint32Array): Operands {
  forms ??= instructionForms();
  const form = forms.get(words[0]);
  const ids: number[] = [];
  let [type, result, at] = [0, 0, 1];
  for (const kind of form?.operands ?? ['IdRef*']) {
    if (at >= words.length) break;
    if (kind === 'IdResultType') type = words[at++];
    else if (kind === 'IdResult') result = words[at++];
    else if (!/^(Id|PairIdRefIdRef)/.test(kind)) at++;
    else for (const end = kind.endsWith('*') ? words.length : at + 1; at < end; ) ids.push(words[at++]);
  }
  return { form, type, result, ids };
}
