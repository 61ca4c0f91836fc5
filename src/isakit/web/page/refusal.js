/** An error that is meant for the user. The page shows it, and it is no bug for the browser to report. */
export class Refusal extends Error {}

addEventListener("unhandledrejection", (event) => event.reason instanceof Refusal && event.preventDefault());
