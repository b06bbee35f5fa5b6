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

/** One claim's findings, under each memory model that was run. */
type Row = readonly (readonly [memory: string, finding: Finding])[];

function rowsOf({ memory, findings, latencyFindings }: Findings): Row[] {
  return findings.map((finding, index): Row => {
    const other = latencyFindings?.[index];
    return other === undefined
      ? [[memory, finding]]
      : [
          [memory, finding],
          ["latency", other],
        ];
  });
}

function reasonOf(row: Row): string | undefined {
  return row.flatMap(([, { likelyReason }]) => likelyReason ?? [])[0];
}

function formatRow(row: Row): string {
  const [[, { id, section, claim, test }]] = row;
  const reason = reasonOf(row);
  return [
    `${claim} (${section === null ? "ours" : `§${section}`}; ${id})`,
    ...row.flatMap(([memory, { verdict, figures }]) =>
      figures.map((figure, index) => {
        const lead = index === 0 ? `${memory.padEnd(7)} ${verdict.toUpperCase()}` : "";
        return `  ${lead.padEnd(15)}  simulated ${formatFigure(figure)}`;
      }),
    ),
    `  test             ${test}`,
    ...(reason === undefined ? [] : [`  likely why       ${reason}`]),
  ].join("\n");
}

export function formatFindings(findings: Findings): string {
  const rows = rowsOf(findings);
  const papers = rows.filter(([[, { section }]]) => section !== null);
  const counts = (rows[0] ?? []).map(([memory], column) => {
    const agreed = papers.filter((row) => row[column][1].verdict === "agrees").length;
    return `${agreed} of ${papers.length} with ${memory} memory`;
  });
  return [
    `The paper's claims beside the simulation: ${describeSeeds(findings.seeds)}.`,
    ...rows.map(formatRow),
    `Claims of the paper that the simulation agrees with: ${counts.join(", ")}.`,
  ].join("\n\n");
}

/** The table of docs/experiments.md, with a row for each claim, and then the likely reasons. */
export function findingsAsMarkdown(findings: Findings): string {
  const rows = rowsOf(findings);
  const cells = rows.map((row) => {
    const [[, { id, claim, section }]] = row;
    const results = row.map(
      ([, { verdict, figures }]) => `**${verdict}**; ${figures.map(formatFigure).join("; ")}`,
    );
    return [`\`${id}\``, `${claim} (${section ?? "ours"})`, ...results];
  });
  const heading = [
    "Id",
    "Claim (section)",
    ...(rows[0] ?? []).map(([memory]) => `Simulated, \`${memory}\` memory`),
  ];
  const table = [heading, heading.map(() => "---"), ...cells].map((row) => `| ${row.join(" | ")} |`);
  const reasons = rows.flatMap((row) => (reasonOf(row) ? [`- \`${row[0][1].id}\`: ${reasonOf(row)}`] : []));
  return [
    ...table,
    ...(reasons.length > 0 ? ["", "The likely reasons for the differences:", "", ...reasons] : []),
  ].join("\n");
}
