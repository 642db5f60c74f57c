// What the phone keeps of a round: its unread doors, and the readings that are not yet sent.
// Every change reads the storage afresh, since the round may be open in two tabs.
"use strict";

class RoundStore {
  static KEY = "tanebi-round";
  static AT_ONCE = 50;

  constructor(home, user, onChange) {
    Object.assign(this, { home, user, onChange, isSending: false, isSignedOut: false });
  }

  static today() {
    return new Date(Date.now() + 9 * 3600 * 1000).toISOString().slice(0, 10);
  }

  get state() {
    const kept = JSON.parse(localStorage.getItem(RoundStore.KEY));
    return { round: null, unsent: [], refused: [], ...kept };
  }

  // On a shared phone, a colleague's wait until that colleague signs in again.
  mine(entries) {
    return entries.filter((each) => each.user === this.user);
  }

  change(how) {
    const state = this.state;
    how(state);
    if (state.round?.user !== this.user || state.round.until < RoundStore.today()) state.round = null;
    localStorage.setItem(RoundStore.KEY, JSON.stringify(state));
    this.onChange();
  }

  async ask(path, options) {
    const signal = AbortSignal.timeout(30_000);
    const answer = await fetch(this.home + path, { redirect: "manual", signal, ...options });
    this.isSignedOut = answer.type === "opaqueredirect" || answer.status === 403;
    if (answer.status === 404) return null;
    if (!answer.ok) throw new Error(`The server answered ${answer.status}.`);
    return answer.json();
  }

  // It takes the place of any other round.
  async load(id) {
    const round = await this.ask(`${id}/doors.json`);
    this.change((state) => {
      const taken = new Set(state.unsent.map((each) => each.door.id));
      const doors = round.doors.filter((door) => !taken.has(door.id));
      state.round = { ...round, doors, user: this.user };
    });
  }

  async keepThePage() {
    // Browsers allow it only over HTTPS.
    if (!navigator.serviceWorker) return;
    // A file that is still on its way is not yet listed.
    if (document.readyState !== "complete") await new Promise((go) => addEventListener("load", go));
    const files = performance.getEntriesByType("resource").map((each) => each.name);
    const own = files.filter((url) => /\/(static|brand)\//.test(url));
    const cache = await caches.open(RoundStore.KEY);
    await cache.addAll([`${this.home}offline/`, ...new Set(own)]);
    await navigator.serviceWorker.register(`${this.home}worker.js`);
    await navigator.serviceWorker.ready;
  }

  take(door, indexes) {
    this.change((state) => {
      const place = state.round.doors.findIndex((each) => each.id === door.id);
      if (place < 0) return;
      state.round.doors.splice(place, 1);
      const { id: round, user } = state.round;
      state.unsent.push({ round, user, door, place, date: RoundStore.today(), indexes });
    });
  }

  // Returns its door. Only a reading that is still on the phone can be taken back.
  undo() {
    const last = this.mine(this.state.unsent).at(-1);
    this.change((state) => {
      state.unsent = state.unsent.filter((each) => each.door.id !== last.door.id);
      state.round.doors.splice(last.place, 0, last.door);
    });
    return last.door;
  }

  // A reading leaves the phone only once the server has answered for it.
  async send() {
    if (this.isSending) return;
    this.isSending = true;
    try {
      while (this.mine(this.state.unsent).length) await this.sendSome();
    } catch {
      // There is no signal. It is tried again.
    } finally {
      this.isSending = false;
      this.onChange();
    }
  }

  async sendSome() {
    const unsent = this.mine(this.state.unsent);
    const some = unsent.filter((each) => each.round === unsent[0].round).slice(0, RoundStore.AT_ONCE);
    const readings = some.map(({ door, date, indexes }) => ({ id: door.id, date, indexes }));
    const answer = await this.ask(`${some[0].round}/readings/`, {
      method: "POST",
      headers: { "X-CSRFToken": document.cookie.match(/csrftoken=([^;]+)/)?.[1] },
      body: new URLSearchParams({ readings: JSON.stringify(readings) }),
    });
    this.change((state) => {
      for (const [n, sent] of some.entries()) {
        const place = state.unsent.findIndex((each) => each.door.id === sent.door.id);
        if (place < 0) continue;
        state.unsent.splice(place, 1);
        if (answer && !answer.problems[n]) continue;
        state.refused.push({ ...sent, problem: answer?.problems[n] });
        if (state.round?.id === sent.round) state.round.doors.unshift(sent.door);
      }
    });
  }
}
