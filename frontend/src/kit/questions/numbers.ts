/** Reads a number as students type one: "−0,5", "1,200", "24 %", "3.9 a day". */
export function numberIn(text: string) {
  const [, digits] =
    text
      .trim()
      .replace("−", "-")
      .match(/^([-+]?[\d.,]*\d(?:e[-+]?\d+)?)\D*$/i) ?? [];
  if (!digits) return NaN;
  const hasThousands = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.|$)/.test(digits);
  return Number(hasThousands ? digits.replaceAll(",", "") : digits.replace(",", "."));
}
