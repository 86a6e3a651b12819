// Prints the validator's errors and warnings for the given files, and fails if there are any.
const fs = require("fs");
const validator = require("gltf-validator");

async function main() {
  for (const path of process.argv.slice(2)) {
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(path)));
    for (const issue of issues.messages.filter(issue => issue.severity <= 1).slice(0, 5)) {
      console.log(`${path}: ${issue.code} at ${issue.pointer}: ${issue.message}`);
      process.exitCode = 1;
    }
  }
}

main().catch(error => {
  console.log(error);
  process.exitCode = 1;
});
