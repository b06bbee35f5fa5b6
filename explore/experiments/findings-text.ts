import { formatEstimate } from "../../model/basics/statistics.js";
import { describeSeeds } from "../report/result-text.js";
import type { Figure } from "./claim.js";
import type { Finding, Findings } from "./run.js";

const UNITS = {
  "": { digits: 2, suffix: "" },
  "%": { digits: 2, suffix: "%" },
  s: { digits: 0, suffix: " s" },
};

function formatFigure(figure: Figure): string {
  const { digits, suffix } = UNITS[figure.unit];
  return `${figure.label}: ${formatEstimate(figure, digits)}${suffix}`;
}

function formatFinding(finding: Finding): string {
  const { id, section, claim, test, figures, verdict, likelyReason } = finding;
  return [
    `${verdict.toUpperCase().padEnd(8)} ${claim} (${section === null ? "ours" : `§${section}`}; ${id})`,
    ...figures.map((figure) => `  simulated  ${formatFigure(figure)}`),
    `  test       ${test}`,
    ...(likelyReason === null ? [] : [`  likely why ${likelyReason}`]),
  ].join("\n");
}

export function formatFindings({ seeds, findings }: Findings): string {
  const papers = findings.filter(({ section }) => section !== null);
  const agreed = papers.filter(({ verdict }) => verdict === "agrees").length;
  return [
    `The paper's claims beside the simulation: ${describeSeeds(seeds)}.`,
    ...findings.map(formatFinding),
    `Claims of the paper that the simulation agrees with: ${agreed} of ${papers.length}.`,
  ].join("\n\n");
}

/** The table of docs/experiments.md, with a row for each figure, and then the likely reasons. */
export function findingsAsMarkdown({ findings }: Findings): string {
  const rows = findings.flatMap(({ id, claim, section, figures, verdict }) =>
    figures
      .map(formatFigure)
      .map((figure, index) =>
        index === 0
          ? [`\`${id}\``, `${claim} (${section ?? "ours"})`, figure, verdict]
          : ["", "", figure, ""],
      ),
  );
  const heading = ["Id", "Claim (section)", "Simulated", "Verdict"];
  const table = [heading, heading.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`);
  const reasons = findings.flatMap(({ id, likelyReason }) =>
    likelyReason ? [`- \`${id}\`: ${likelyReason}`] : [],
  );
  return [
    ...table,
    ...(reasons.length > 0 ? ["", "The likely reasons for the differences:", "", ...reasons] : []),
  ].join("\n");
}
