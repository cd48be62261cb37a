import { expect, it } from "vitest";
import { timeOfDay } from "./timers";

it.each([
  ["22:30", "22:30"],
  [" 7 ", "07:00"],
  ["7.15", "07:15"],
  ["2230", "22:30"],
  ["730", "07:30"],
  ["22h30", "22:30"],
  ["22h", "22:00"],
  ["10:30 PM", "22:30"],
  ["12am", "00:00"],
  ["12 p.m.", "12:00"],
  ["24:00", "00:00"],
  ["22:00:00", "22:00"],
  ["Midnight", "00:00"],
])("reads %j as %s", (typed, time) => {
  expect(timeOfDay(typed)).toBe(time);
});

it.each(["", "25:00", "24:30", "7:60", "13pm", "0am", "7.5", "soon", "constructor"])(
  "refuses %j",
  (typed) => {
    expect(timeOfDay(typed)).toBeNull();
  },
);
