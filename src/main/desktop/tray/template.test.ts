import { expect, it } from "vitest";
import { templateOf } from "./template";

it("keeps an icon's white sign as black, and makes its background transparent", () => {
  const [white, grey, teal, outside] = ["ffffffff", "7d7468ff", "838f0eff", "00000000"];
  const template = templateOf(Buffer.from(white + grey + teal + outside, "hex"));
  expect(template.toString("hex")).toBe("000000ff" + outside.repeat(3));
});
