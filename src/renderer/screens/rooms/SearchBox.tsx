import { Search, X } from "lucide-react";
import { useEffect, useRef, type ReactNode } from "react";
import { Input, SearchField } from "react-aria-components";
import { IconButton } from "../../ui/Button";

export function SearchBox(props: { value: string; onChange: (query: string) => void }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const focusOnShortcut = (event: KeyboardEvent): void => {
      if (event.key !== "f" || !(event.ctrlKey || event.metaKey)) return;
      input.current?.focus();
      input.current?.select();
    };
    window.addEventListener("keydown", focusOnShortcut);
    return () => window.removeEventListener("keydown", focusOnShortcut);
  }, []);
  return (
    <SearchField {...props} className="search-box" aria-label="Find a room or group">
      <Search />
      <Input ref={input} className="input" placeholder="Find a room or group" />
      {props.value === "" ? <kbd>Ctrl+F</kbd> : <IconButton icon={X} label="Clear the search" />}
    </SearchField>
  );
}
