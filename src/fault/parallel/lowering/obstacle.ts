/** Thrown at something that a network cannot stand for. The message completes "because…". */
export class Obstacle extends Error {}
