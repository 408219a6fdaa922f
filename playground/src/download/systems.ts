// The systems for which the page links an executable.

export interface System {
  title: string;
  triple: string;
  /** The file of alphac's runtime for it. */
  runtime: string;
  isWindows: boolean;
}

export const SYSTEMS: System[] = [
  {
    title: "Linux on x86-64",
    triple: "x86_64-unknown-linux-gnu",
    runtime: "x86_64-linux.a",
    isWindows: false,
  },
  {
    title: "Linux on aarch64",
    triple: "aarch64-unknown-linux-gnu",
    runtime: "aarch64-linux.a",
    isWindows: false,
  },
  {
    title: "Windows on x86-64",
    triple: "x86_64-pc-windows-gnu",
    runtime: "x86_64-windows.a",
    isWindows: true,
  },
];
