import type { ReactNode } from "react";
import { FileTrigger } from "react-aria-components";
import { MAX_TEXT_BYTES } from "../../shared/eq";
import { decodeText } from "../../shared/text-file";
import { Button } from "./Button";

export interface TextFile {
  name: string;
  text: string;
}

/** Opens a small text file. */
export function FileButton(props: {
  onOpen: (file: TextFile) => void;
  onRefusal: (why: string) => void;
  children: ReactNode;
}): ReactNode {
  const open = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    const { name, size } = file;
    if (size > MAX_TEXT_BYTES)
      return props.onRefusal(`${name} is too large: it can have ${MAX_TEXT_BYTES / 1024} KB`);
    const bytes = await file.arrayBuffer().catch(() => null);
    if (bytes) props.onOpen({ name, text: decodeText(new Uint8Array(bytes)) });
    else props.onRefusal(`${name} cannot be read`);
  };
  return (
    <FileTrigger onSelect={(files) => void open(files?.[0])}>
      <Button>{props.children}</Button>
    </FileTrigger>
  );
}
