/** A rule that reports each import, of any kind, for which `complaintsIn(file)(specifier)` gives a message. */
export const importRule = (complaintsIn) => ({
  meta: { type: 'problem', schema: [] },
  create(context) {
    const complaint = complaintsIn(context.filename);
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && complaint(source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
});
