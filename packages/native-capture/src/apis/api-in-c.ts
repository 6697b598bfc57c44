/** What writing an API's calls in C++ takes, beyond their signatures. */
export interface ApiInC {
  /** The C++ that declares each type, constant and function. Each comes after what it holds by value. */
  readonly definitions: Readonly<Record<string, string>>;
  /** The parameters of each C function, by its canonical name. Some are not stored. */
  readonly parameters: Readonly<Record<string, readonly string[]>>;
  /** Each `Owner.member` that is a device address. */
  readonly addresses: readonly string[];
  /** From each `Owner.member` that is an array's stride to the type of the elements. A trace stores them packed. */
  readonly strides: Readonly<Record<string, string>>;
}
