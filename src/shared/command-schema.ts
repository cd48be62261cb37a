import * as z from "zod";

/** A room's id, name or sink name. */
export const room = z.string();
/** A group's id or name. */
export const group = z.string();
/** A room, a speaker or a group. */
export const target = z.string();

/** A type that ends in "/read" changes nothing, and may be sent many times a second. */
export function command<const Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  fields: Fields,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Fields> {
  return z.object({ type: z.literal(type), ...fields });
}
