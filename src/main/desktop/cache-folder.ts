import { cacheFolderOf } from "../base/folders";

export function cacheFolder(): string {
  return cacheFolderOf(process.env);
}
