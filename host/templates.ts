import Handlebars from "handlebars";
import { readText } from "./files.js";
import { packageFile } from "./package-files.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

/** Renders `templates/<name>.hbs`. Nothing is HTML-escaped, and a missing value is an error. */
export function renderTemplate(name: string, context: object): string {
  let template = compiled.get(name);
  if (template === undefined) {
    const source = readText(packageFile("templates", `${name}.hbs`));
    template = Handlebars.compile(source, { noEscape: true, strict: true });
    compiled.set(name, template);
  }
  return template(context);
}
