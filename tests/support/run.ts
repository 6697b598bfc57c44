import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { atEnd } from './clean-up.js';
import { display } from './display.js';
import { type Driver, driverEnv } from './drivers.js';

export interface RunOptions {
  /** Added to the environment. `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** Standard input. */
  input?: string | Uint8Array;
  /** Gives the program a private X server. Otherwise it has no display at all. */
  window?: boolean;
  /** The default is `1.3`. */
  driver?: Driver;
  /** After this long the program and its children are killed, and the run throws. The default is 120. */
  seconds?: number;
}

export interface Result {
  /** 128 + N after signal N. */
  status: number;
  stdout: string;
  stderr: string;
}

export interface Running {
  /** It leads a process group of its own. */
  child: ChildProcessWithoutNullStreams;
  done: Promise<Result>;
  /** Waits until either output stream has printed a match. */
  printed(pattern: RegExp): Promise<RegExpMatchArray>;
}

/** What a developer's shell may hold that would change a test's result. */
const NOT_INHERITED = /^(PVRCARBON_|VKTRACE_|ANGLE_CAPTURE_|VK_|(WAYLAND_)?DISPLAY$|(FORCE|NO)_COLOR$)/;

async function environmentFor({ driver = '1.3', window, env }: RunOptions): Promise<NodeJS.ProcessEnv> {
  const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
  return { ...Object.fromEntries(inherited), ...driverEnv(driver), ...(window && (await display())), ...env };
}

/** Starts a program, for a test that talks to it or signals it. */
export async function start(command: string[], options: RunOptions = {}): Promise<Running> {
  const { cwd, input, seconds = 120 } = options;
  const child = spawn(command[0], command.slice(1), { cwd, env: await environmentFor(options), detached: true });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('printed');
    });
  }
  child.stdin.on('error', () => {}).end(input);

  let ended = false;
  const killGroup = () => {
    try {
      if (!ended && child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The last of the group has just gone.
    }
  };
  atEnd(killGroup);
  const done = new Promise<Result>((resolve, reject) => {
    const timer = setTimeout(() => {
      killGroup();
      reject(new Error(`${command.join(' ')} ran for more than ${seconds} s\n${output.stderr}`));
    }, seconds * 1000);
    child.once('error', reject).once('close', (code, signal) => {
      ended = true;
      clearTimeout(timer);
      resolve({ status: signal ? 128 + constants.signals[signal] : Number(code), ...output });
    });
  });
  const printed = (pattern: RegExp) =>
    new Promise<RegExpMatchArray>((resolve, reject) => {
      const look = () => {
        const match = output.stdout.match(pattern) ?? output.stderr.match(pattern);
        if (match) resolve(match);
        else child.once('printed', look);
      };
      look();
      done.then(() => reject(new Error(`${command[0]} ended before it printed ${pattern}\n${output.stderr}`)), reject);
    });
  return { child, done, printed };
}

/** Runs a program to its end, whatever its status. */
export async function attempt(command: string[], options?: RunOptions): Promise<Result> {
  return (await start(command, options)).done;
}

/** Runs a program, and throws its output unless it exits with 0. */
export async function run(command: string[], options?: RunOptions): Promise<Result> {
  const result = await attempt(command, options);
  if (result.status === 0) return result;
  const output = `${result.stdout.slice(-4000)}${result.stderr.slice(-4000)}`;
  throw new Error(`${command.join(' ')} exited with ${result.status}\n${output}`);
}
