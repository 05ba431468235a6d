// Prints the closing line of a CI run from the JUnit report. A skipped test counts as a failure.
const [reportPath = "", testStatus = "0", failedSteps = "0"] = process.argv.slice(2);
const report = await Bun.file(reportPath)
  .text()
  .catch(() => "");

const cases = report.split("<testcase ").slice(1);
const skipped = cases.filter((testCase) => testCase.includes("<skipped"));
const failing = cases.filter((testCase) => /<(failure|error)\b/.test(testCase));

// Sample data is not part of the repository, so a machine may lack it. Those tests say so in their names.
const mayBeSkipped = (testCase: string) =>
  !process.env["MINDOFF_SAMPLE_DATA"] && /sample data/i.test(testCase);
const wronglySkipped = skipped.filter((testCase) => !mayBeSkipped(testCase));
for (const testCase of wronglySkipped)
  console.log(`Skipped, which CI does not allow: ${testCase.split(">", 1)[0]}`);

const crashed = cases.length === 0 || (testStatus !== "0" && failing.length === 0);
const failed = failing.length + wronglySkipped.length + Number(failedSteps) + Number(crashed);
console.log(`${cases.length - skipped.length - failing.length} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
