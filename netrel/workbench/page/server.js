// Asking the server. Every address is relative, and so has the secret.
export class Refused extends Error {
  constructor(problems) {
    super(problems.map(({ text }) => text).join(" "));
    this.problems = problems;
  }
}
export class OutOfDate extends Error {}
export class Stopped extends Error {}

export const refusal = (text, column = null) => new Refused([{ text, column }]);

export async function ask(what, body = {}) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const answer = await fetch(`api/${what}`, request).catch(() => null);
  // A new start on the same port has another secret.
  if (!answer || answer.status === 403 || answer.status === 404) throw new Stopped();
  if (answer.ok) return answer.json();
  if (answer.status === 409) throw new OutOfDate();
  if (answer.status === 422) throw new Refused((await answer.json()).problems);
  throw refusal(answer.status < 500 ? await answer.text() : "netrel failed at this. The terminal has the details.");
}

// Follows slow work to its end. Gives the job, which may have been cancelled.
export async function follow(id, onProgress) {
  for (;;) {
    const job = await ask("job", { id });
    if (job.state === "failed") throw new Refused(job.problems);
    if (job.state !== "running") return job;
    onProgress(job.progress);
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
}
