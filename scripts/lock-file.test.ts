import { expect, it } from "vitest";
import lock from "../package-lock.json";

const entries = Object.entries(lock.packages).filter(([path]) => path !== "");

it("names no registry host, so that it installs from whichever the user has set", () => {
  expect(entries.filter(([, entry]) => "resolved" in entry)).toEqual([]);
});

it("pins every package by its hash", () => {
  expect(entries.filter(([, entry]) => !("integrity" in entry))).toEqual([]);
});
