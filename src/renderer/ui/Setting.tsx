import "./setting.css";
import type { ReactNode } from "react";

/** What a setting does, with its control beside it or, where that is too tight, below. */
export function Setting(props: { title: string; hint: string; children?: ReactNode }): ReactNode {
  return (
    <div className="setting-line">
      <div className="setting-words">
        <h3>{props.title}</h3>
        <p className="soft">{props.hint}</p>
      </div>
      {props.children}
    </div>
  );
}
