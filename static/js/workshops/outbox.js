// Answers on their way to the server. Each stays here, and in the browser's storage, until the server has it.
window.Outbox = class {
  // onChange(state, status) hears of the server's latest state, and of "saved", "sending", "offline",
  // "refused" or "closed".
  constructor(url, token, state, onChange) {
    Object.assign(this, { url, token, state, onChange, waiting: {}, trouble: "", failures: 0 });
    try {
      this.waiting = JSON.parse(localStorage.getItem(url)) ?? {};
    } catch {
      // Without storage the answers still wait in this page.
    }
    // Stamps follow the server's clock, because a trainee's two devices need not agree on the time.
    this.clockError = Date.now() - state.now;
    this.lastStamp = Math.max(0, ...[state.boxes, this.waiting].flatMap(Object.values).map(({ stamp }) => stamp));
    this.dropSaved();
    window.addEventListener("online", () => this.send());
    // A phone may never wake this page again.
    document.addEventListener("visibilitychange", () => this.send());
  }

  get keys() {
    return Object.keys(this.waiting);
  }

  put(key, text, finished) {
    this.lastStamp = Math.max(this.lastStamp + 1, Date.now() - this.clockError);
    this.waiting[key] = { text, finished, stamp: this.lastStamp };
    this.changed();
    this.sendIn(finished ? 0 : 500);
  }

  sendIn(milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), milliseconds);
  }

  async send() {
    if (this.sending || !this.keys.length) return;
    this.sending = true;
    const sent = Object.entries(this.waiting);
    const patience = new AbortController();
    const timeout = setTimeout(() => patience.abort(), 8000);
    try {
      const response = await fetch(this.url, {
        method: "POST",
        headers: { "X-CSRFToken": this.token, "Content-Type": "application/json", Accept: "application/json" },
        body: JSON.stringify(this.waiting),
        signal: patience.signal,
        keepalive: true,
      });
      if (response.ok) {
        this.state = await response.json();
        const allTaken = sent.every(([key, { stamp }]) => this.state.boxes[key]?.stamp >= stamp);
        this.trouble = allTaken ? "" : this.state.open ? "refused" : "closed";
      } else {
        this.trouble = response.status < 500 ? "refused" : "offline";
      }
    } catch {
      this.trouble = "offline";
    }
    clearTimeout(timeout);
    this.sending = false;
    this.failures = this.trouble ? this.failures + 1 : 0;
    this.dropSaved();
    this.changed();
    this.sendIn(Math.min(this.failures * 1000, 4000) + 100);
  }

  dropSaved() {
    for (const [key, { stamp }] of Object.entries(this.waiting)) {
      if (this.state.boxes[key]?.stamp >= stamp) delete this.waiting[key];
    }
  }

  changed() {
    try {
      if (this.keys.length) localStorage.setItem(this.url, JSON.stringify(this.waiting));
      else localStorage.removeItem(this.url);
    } catch {
      // As above.
    }
    this.onChange(this.state, this.keys.length ? this.trouble || "sending" : "saved");
  }
};
