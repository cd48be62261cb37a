import { Power, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { FILTER_TYPES, hasGain, type Filter, type FilterType } from "../../../shared/eq";
import { IconButton } from "../../ui/Button";
import { NumberField } from "../../ui/NumberField";
import { Select } from "../../ui/Select";
import type { Held } from "../../ui/useHeld";

const TYPES = Object.entries(FILTER_TYPES).map(([id, name]) => ({ id, name }));

export function FilterList({
  room,
  filters,
}: {
  room: string;
  filters: Held<Filter[]>;
}): ReactNode {
  const all = filters.value;
  const rowOf = (filter: Filter, index: number): ReactNode => {
    const name = `filter ${index + 1}`;
    const changed = (fields: Partial<Filter>): Filter[] =>
      all.with(index, { ...filter, ...fields });
    const field = (key: "hz" | "gainDb" | "q", label: string, unit: string): ReactNode => (
      <NumberField
        label={`${label} of ${name}`}
        unit={unit}
        value={Number(filter[key].toFixed(2))}
        toCommand={(value) => ({
          type: "eq/set",
          room,
          eq: { filters: changed({ [key]: value }) },
        })}
      />
    );
    return (
      <li key={index} aria-label={`Filter ${index + 1}`} data-off={!filter.enabled || undefined}>
        <span className="filter-number" aria-hidden>
          {index + 1}
        </span>
        <Select
          label={`Type of ${name}`}
          choices={TYPES}
          value={filter.type}
          onChange={(type) => filters.change(changed({ type: type as FilterType }))}
        />
        <div className="filter-values">
          {field("hz", "Frequency", "Hz")}
          {hasGain(filter.type) ? field("gainDb", "Gain", "dB") : <span className="number-field" />}
          {field("q", "Width", "Q")}
        </div>
        <span className="filter-notes">
          {filter.side && <span className="badge">{filter.side}</span>}
          {!filter.enabled && <span className="soft">Off</span>}
        </span>
        <IconButton
          icon={Power}
          label={`Switch ${name} ${filter.enabled ? "off" : "on"}`}
          onPress={() => filters.change(changed({ enabled: !filter.enabled }))}
        />
        <IconButton
          icon={Trash2}
          label={`Remove ${name}`}
          onPress={() => filters.change(all.toSpliced(index, 1))}
        />
      </li>
    );
  };
  return all.length > 0 && <ul className="filter-list">{all.map(rowOf)}</ul>;
}
