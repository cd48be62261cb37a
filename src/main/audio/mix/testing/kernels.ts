import { compileKernels } from "../../../../../scripts/build/kernels";
import { loadKernels } from "../kernels";

export const kernels = loadKernels(await compileKernels());
