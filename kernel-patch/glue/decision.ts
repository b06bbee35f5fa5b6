// What the record, the status file and the tracepoint tell of a decision, besides its actions.
import { listsCpus, type Schema } from "../../model/schema/schema.js";
import { enumOf, fieldOf } from "../model-copy/declarations.js";
import type { EnumLayout, FieldLayout, Layout } from "../translator/layout.js";
import { namesContext } from "./c-text.js";
import { pageParagraph } from "./prose.js";

export function stopsOf(layout: Layout): EnumLayout | undefined {
  return fieldOf(layout, "Decision", "stop") && enumOf(layout, "Stop");
}

function traced(name: string, member: string, value = `decision->${member}`, format = "%u"): object {
  return { name, member, value, format };
}

export function decisionContext(layout: Layout, schema: Schema): object {
  const stops = stopsOf(layout);
  const figures = schema.figures.map(({ name, cName, inStatus }) => {
    const field = fieldOf(layout, "Decision", name) as FieldLayout;
    return {
      name: cName,
      member: field.cName,
      inStatus,
      meaning: field.comment && pageParagraph(field.comment, "    "),
      // The name comes twice in a line, which has 100 columns.
      wrap: cName.length > 16 ? "\n\t\t   " : " ",
    };
  });
  return {
    figures,
    statusFigures: figures.filter(({ inStatus }) => inStatus),
    // One that the model tags as a figure is in the record already.
    recordsNextStep: schema.asksForSteps && !schema.figures.some(({ name }) => name === "nextStepMs"),
    listsCpus: listsCpus(schema),
    stops: stops && namesContext(stops).members,
    traced: [
      ...figures.map(({ name, member }) => traced(name, member)),
      ...(listsCpus(schema) ? [traced("nr_intensive", "nr_intensive", "nr_intensive")] : []),
      traced("nr_actions", "nr_actions"),
      ...(stops ? [traced("stop", "stop", "decision->stop", "%s")] : []),
    ],
  };
}
