export class Unbound extends Error {}
