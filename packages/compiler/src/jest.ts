import { API } from '@typescript/native/sync';

let api: API | undefined;

export default {
  process(text: string, fileName: string): { code: string; map?: string } {
    api ??= new API({ cwd: process.cwd() });
    const { outputText, sourceMapText } = api.transpileModule(text, {
      fileName,
      compilerOptions: {
        target: 9,
        module: 99,
        experimentalDecorators: true,
        verbatimModuleSyntax: true,
        sourceMap: true,
      },
    });
    return { code: outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map: sourceMapText };
  },
};
