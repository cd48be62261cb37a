import { cacheFolderOf } from "../settings/folders";

export function cacheFolder(): string {
  return cacheFolderOf(process.env);
}
