/** What differs between the launchers of MPI vendors. */

/** Whose launcher it is. MVAPICH and other MPICH derivatives that keep Hydra count as `mpich`. */
export type LauncherVendor = 'mpich' | 'openmpi' | 'intel';

/** The vendor's own binary interface, which tells the family of a library and its launcher. */
export type Abi = 'mpich' | 'openmpi';

/** The addon that a library needs: that of its vendor's ABI, or of MPI 5's standard one. */
export type AddonName = Abi | 'standard';

/** The file name of every library that speaks the standard ABI. */
export const STANDARD_LIBRARY = 'libmpi_abi.so.1';

interface VendorFacts {
  readonly abi: Abi;
  /** Matches what `mpiexec --version` prints, and captures the version. */
  readonly banner: RegExp;
  /** File names of the library, Debian's before upstream's. */
  readonly libraries: readonly string[];
  /** Names of the C compiler wrapper, Debian's before upstream's. */
  readonly compilers: readonly string[];
  /** Lets a job start as root. */
  readonly rootFlags: readonly string[];
  /** Lets a job have more ranks than there are cores. */
  readonly oversubscribeFlags: readonly string[];
  /** Leaves each rank free to run on any core. */
  readonly unboundFlags: readonly string[];
}

export const VENDORS: Readonly<Record<LauncherVendor, VendorFacts>> = {
  mpich: {
    abi: 'mpich',
    banner: /HYDRA build details:\s+Version:\s+(\S+)/,
    libraries: ['libmpich.so.12', 'libmpi.so.12'],
    compilers: ['mpicc.mpich', 'mpicc'],
    rootFlags: [],
    oversubscribeFlags: [],
    unboundFlags: [],
  },
  openmpi: {
    abi: 'openmpi',
    banner: /\((?:Open MPI|OpenRTE)\) (\S+)/,
    libraries: ['libmpi.so.40'],
    compilers: ['mpicc.openmpi', 'mpicc'],
    rootFlags: ['--allow-run-as-root'],
    oversubscribeFlags: ['--oversubscribe'],
    unboundFlags: ['--bind-to', 'none'],
  },
  intel: {
    abi: 'mpich',
    banner: /Intel\(R\) MPI Library.*?Version (\d[\d.]*)/,
    libraries: ['libmpi.so.12'],
    compilers: ['mpicc'],
    rootFlags: [],
    oversubscribeFlags: [],
    unboundFlags: ['-genv', 'I_MPI_PIN', '0'],
  },
};

export function isLauncherVendor(name: string): name is LauncherVendor {
  return Object.hasOwn(VENDORS, name);
}

/** Reads the output of `mpiexec --version`. Gives `null` for a launcher that isn't known. */
export function parseBanner(text: string): { vendor: LauncherVendor; version: string } | null {
  for (const vendor of Object.keys(VENDORS) as LauncherVendor[]) {
    const version = VENDORS[vendor].banner.exec(text)?.[1];
    if (version !== undefined) return { vendor, version };
  }
  return null;
}
