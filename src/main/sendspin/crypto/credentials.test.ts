import { expect, it } from "vitest";
import { clientIdOf, createCredentials, encodeToken, pairingTokenOf } from "./credentials";

it("encodes the specification's pairing token", () => {
  const bytes = Uint8Array.from({ length: 64 }, (_, index) => (index < 32 ? index : 0xc0 + index));
  expect(encodeToken(bytes)).toBe(
    "SP:0AAAQEAYEAUDAOCAJBIFQYDIOB4IBCEQTCQKRMFYYDENBWHA5DYP6BYPC4PSOLZXH5DU6V97M5XXO74HR6LZ7J5PW674PT6X37T6757Y",
  );
});

it("takes the public key of RFC 7748's example as the client id", () => {
  const base64 = (hex: string) => Buffer.from(hex, "hex").toString("base64url");
  const privateKey = base64("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a");
  expect(clientIdOf({ ...createCredentials(), privateKey })).toBe(
    base64("8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a"),
  );
});

it("gives every room a token of its own", () => {
  const token = pairingTokenOf(createCredentials());
  expect(token).toMatch(/^SP:0[A-Z3-79]{103}$/);
  expect(pairingTokenOf(createCredentials())).not.toBe(token);
});
