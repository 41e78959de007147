import js from "@eslint/js";
import ts from "typescript-eslint";

const barred = (...folders) => ({
  "no-restricted-imports": ["error", { patterns: folders.map((folder) => `**/${folder}/*`) }],
});

export default ts.config(
  { files: ["*.js"], extends: [js.configs.recommended] },
  {
    files: ["**/*.ts"],
    extends: [js.configs.recommended, ts.configs.recommended],
    rules: {
      eqeqeq: "error",
      "no-multi-assign": "error",
      "no-return-assign": ["error", "always"],
      "no-restricted-syntax": [
        "error",
        { selector: "SequenceExpression", message: "Write two statements." },
        {
          selector: "AssignmentExpression[left.property.name=/^on[a-z]+$/]",
          message: "Use addEventListener. A handler set so cancels its event by returning false.",
        },
        {
          selector: "MemberExpression[property.name=/^(innerHTML|insertAdjacentHTML)$/]",
          message: "Use make(), so that no text is read as HTML.",
        },
      ],
    },
  },
  { files: ["src/kit/**"], rules: barred("animals", "host", "board") },
  { files: ["src/animals/**"], rules: barred("host", "board") },
);
