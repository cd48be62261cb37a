declare module "*.css";

interface Window {
  readonly roomtone: import("../shared/ipc").WindowApi;
}
