import { Biquads, type BiquadKernel } from "./biquads";
import { Resampler, type ResamplerKernel } from "./resampler";

// Node's type declarations leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: ResamplerKernel & BiquadKernel };
};

/** The loops that run in WebAssembly. One set serves a whole thread. */
export interface Kernels {
  resampler: Resampler;
  biquads: Biquads;
}

/** Takes the compiled `assembly/`. Each gets an instance, and so a memory, of its own. */
export function loadKernels(wasm: Uint8Array): Kernels {
  const module = new WebAssembly.Module(wasm);
  return {
    resampler: new Resampler(new WebAssembly.Instance(module).exports),
    biquads: new Biquads(new WebAssembly.Instance(module).exports),
  };
}
