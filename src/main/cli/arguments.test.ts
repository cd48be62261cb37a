import { expect, it } from "vitest";
import { channelList, secondsOfMinutes, UNITS, wholeNumber } from "./arguments";

it.each<[string, keyof typeof UNITS, number]>([
  [" +5 % ", "percent", 5],
  ["５０％", "percent", 50],
  ["120 Milliseconds", "milliseconds", 120],
  ["1.5s", "milliseconds", 1500],
  ["2 hrs", "seconds", 7200],
  ["44,1 kHz", "hertz", 44_100],
  ["500µs", "microseconds", 500],
])("reads %j as %s", (text, units, value) => {
  expect(wholeNumber(text, "It", UNITS[units])).toBe(value);
});

it.each(["", "1e3", "0x10", "44,100", "1.000", "5 constructor", "1 2"])("refuses %j", (text) => {
  expect(() => wholeNumber(text, "It", UNITS.hertz)).toThrow("It must be a whole number");
});

it.each<[string[], string[]]>([
  [["FL FR"], ["FL", "FR"]],
  [
    ["FL,", "FR"],
    ["FL", "FR"],
  ],
  [["3+4"], ["3", "4"]],
  [["rear left and rear right"], ["rear-left", "rear-right"]],
  [["aux 2, aux 3"], ["aux-2", "aux-3"]],
  [["front", "centre"], ["front-centre"]],
])("takes %j as the channels %j", (words, channels) => {
  expect(channelList(words)).toEqual(channels);
});

it.each([
  ["30", 1800],
  ["45 min", 2700],
  ["1.5h", 5400],
  ["1h30", 5400],
  ["1 hour 30 minutes", 5400],
  ["1:05", 3900],
  ["90s", 90],
])("reads %j as a sleep timer of %i s", (text, seconds) => {
  expect(secondsOfMinutes(text, "It")).toBe(seconds);
});
