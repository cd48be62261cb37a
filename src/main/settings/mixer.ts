import * as z from "zod";

const ids = z.array(z.string()).default(() => []);

const rememberedApp = z.looseObject({
  key: z.string(),
  /** This, the icon and the place's name are for showing while the app or the place is absent. */
  name: z.string(),
  icon: z.string().nullable().default(null),
  place: z.looseObject({
    kind: z.enum(["room", "group", "output"]),
    id: z.string(),
    name: z.string(),
  }),
});

export const storedMixerSchema = z
  .looseObject({
    remembered: z.array(rememberedApp).default(() => []),
    /** Ids of rooms and groups. Those that `order` lacks come last. */
    layout: z.looseObject({ order: ids, pinned: ids, hidden: ids }).prefault({}),
    /** Whether each fold of the window is open, once the user has touched it. */
    folds: z.record(z.string(), z.boolean()).optional(),
  })
  .prefault({});

export type RememberedApp = z.infer<typeof rememberedApp>;
