import { Search, X } from "lucide-react";
import type { ReactNode, Ref } from "react";
import { Input, SearchField } from "react-aria-components";
import { IconButton } from "../../ui/Button";

interface SearchBoxProps {
  value: string;
  onChange: (query: string) => void;
  inputRef: Ref<HTMLInputElement>;
}

export function SearchBox({ inputRef, ...field }: SearchBoxProps): ReactNode {
  return (
    <SearchField {...field} className="search-box" aria-label="Find a room or group">
      <Search />
      <Input ref={inputRef} className="input" placeholder="Find a room or group" />
      {field.value === "" ? <kbd>Ctrl+F</kbd> : <IconButton icon={X} label="Clear the search" />}
    </SearchField>
  );
}
