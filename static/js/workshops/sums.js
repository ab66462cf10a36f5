// A pocket calculator for the answer boxes, so that a trainee on a phone need not leave the page.
window.Sums = (() => {
  const FUNCTIONS = { ln: Math.log, log: Math.log10, exp: Math.exp };

  // In a sum, 3,000 is three thousand unless another comma shows that commas are decimal marks.
  // A number alone, such as 1,929, stays in doubt, for the server to read either way.
  function withPoints(text) {
    const ungrouped = text.replace(/(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])/g, (number) => number.replaceAll(",", ""));
    const isAlone = /^\s*-?[\d,]+\s*$/.test(text);
    return isAlone || ungrouped.includes(",") ? text.replaceAll(",", ".") : ungrouped;
  }

  function tokensOf(text) {
    const plain = text
      .toLowerCase()
      .replace(/[๐-๙]/g, (digit) => digit.charCodeAt(0) - "๐".charCodeAt(0))
      .replace(/[−–]/g, "-")
      .replace(/^\s*=/, "");
    return withPoints(plain).match(/(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[a-z]+|\S/g) ?? [];
  }

  // NaN if the text is not a sum. Brackets left open at the end are closed.
  function evaluate(text) {
    const tokens = tokensOf(text);
    const take = (...wanted) => wanted.includes(tokens[0]) && tokens.shift();

    function sum() {
      let value = product();
      for (let sign; (sign = take("+", "-")); ) value += sign === "+" ? product() : -product();
      return value;
    }
    function product() {
      let value = signed();
      for (let sign; (sign = take("*", "×", "x", "/", "÷")); ) value = "/÷".includes(sign) ? value / signed() : value * signed();
      return value;
    }
    function signed() {
      if (take("-")) return -signed();
      take("+");
      const base = atom();
      return take("^") ? base ** signed() : base;
    }
    function atom() {
      const apply = FUNCTIONS[take(...Object.keys(FUNCTIONS))] ?? Number;
      if (!take("(")) return apply(Number(tokens.shift()));
      const inside = sum();
      return take(")") || !tokens.length ? apply(inside) : NaN;
    }

    const value = sum();
    return tokens.length ? NaN : value;
  }

  // A sum becomes its result. Anything else stays as typed, for the server to read.
  function workedOut(text) {
    const value = tokensOf(text).filter((token, place) => place || token !== "-").length > 1 ? evaluate(text) : NaN;
    return Number.isFinite(value) ? String(Number(value.toPrecision(6))) : text;
  }

  return { evaluate, workedOut };
})();
