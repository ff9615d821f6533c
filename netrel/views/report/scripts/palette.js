// The colours that every view shares.
export const INK = "#1c2430", PLAIN = "#c3c8cf", DEAD = "#7d848d", CHOSEN = "#0b8fe0", CHANGED = "#12a150";
