// What users' programs may name. Add a new name here; one that was released never leaves.

/** For each entry point, its values and its types. */
export const EXPORTS = {
  mlb: {
    values: `
      Balancer DEFAULT_PARAMS InconclusiveError InputError ModelFailure PLATFORMS SCENARIO_NAMES SUITE_NAMES
      builtInScenario compare contentionLevel defineScenario explain explainTask paramsOf predictedDegradation predictedNumber
      sensitivity simulate`,
    types: `
      Action BalancerOptions CacheCounts CompareOptions Comparison Core CpuMatch Decision DomainState
      Explanation Interval MeasuredTask Move OneWayMove Outcome Params PartialParams PerfEvent Platform PolicyName
      Scenario ScenarioSpec Schema Settings SimulateOptions SimulatedInterval SimulationResult Swap Task`,
  },
  "mlb/kernel-patch": {
    values: `
      checkCompiles generateSeries initModel loadModel removeSeries updateSeries withCoverLetter writeSeries
      recoverTree upgradeModel`,
    types: `
      CheckOptions CheckResult Evidence GenerateOptions Identity Model RemoveOptions Series TreeChange UpgradedFile
      UpdateOptions WriteOptions`,
  },
  "mlb/verify": {
    values: "TraceWriter readTrace replayTrace resolvePlatform runLive verify verifyTraces",
    types: `
      Finding LiveOptions LiveResult ReplayOptions ReplayedInterval TraceHeader TraceRecord Verdict
      VerifyOptions VerifyResult`,
  },
};

/** For each command, its arguments and its flags. One that takes a value ends in `=`. */
export const COMMANDS = {
  mlb: "-V --version",
  generate: `
    --kernel= --out= --platform= --apply --check --update --remove --force --signoff --model=
    --param= --cover-letter --trial=`,
  live: `
    --kernel= --scenario= --policy= --trace= --intervals= --no-kvm --json --platform= --model=
    --param= --arch=`,
  trial: `
    <command...> --rounds= --seed= --param= --model= --json --report= --trace= --task-names
    --show-output --via= --source= --assume= --platform=`,
  run: "[command...] --pid= --param= --model= --trace= --dry-run --source= --assume= --platform=",
  replay: "<trace> --json --report= --platform= --model= --param=",
  verify: `
    [traces...] --backend= --core= --model= --fuzz= --seed= --exhaustive --shard= --invariants
    --ignore-recorded --platform= --coverage --save= --no-shrink --kernel-image= --kernel-build=
    --no-kvm --boot-timeout= --json --junit= --param= --jobs=`,
  check: "--model= --watch --json",
  simulate: `
    [scenario] --policy= --seed= --compare --seeds= --duration= --param= --trace= --report= --json
    --list --platform= --model= --memory=`,
  scenario: "<trace> --out= --measure --json",
  compare: `
    [scenarios...] --model= --param= --baseline= --seeds= --seed= --memory= --duration= --report= --json
    --sweep=`,
  experiments: "[claims...] --seeds= --seed= --param= --json --markdown --memory= --platform= --model=",
  repl: "--platform= --model=",
  record: `
    --out= --duration= --source= --kernel-stream= --from= --traffic-event= --full-event= --interval=
    --platform= --model= --param= --traffic-bytes=`,
  metrics: `
    [file] --traffic-event= --full-event= --stall-event= --scope= --window= --cpus= --json --platform=
    --model= --traffic-bytes=`,
  calibrate: `
    --out= --name= --points= --traffic-event= --full-event= --cpus= --seconds= --repeats= --mebibytes=
    --json --platform= --model= --traffic-bytes=`,
  platforms: "[name-or-file] --json --model=",
  init: "<dir> --policy= --upgrade",
  doctor: "--counters --source= --platform= --traffic-event= --full-event= --json --model=",
};
