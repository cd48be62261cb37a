import * as z from "zod";
import { storedEqField } from "../../shared/eq";
import { delayTrimField } from "../../shared/fields";

/** What rooms and speakers have alike. Each is absent until it has been set. */
export const tuningFields = {
  /** Added to `delayMs`. */
  delayTrimUs: delayTrimField.optional(),
  /** All that have the same were given their delays to agree, by measurements that overlap. */
  alignment: z.string().optional(),
  eq: storedEqField,
};
