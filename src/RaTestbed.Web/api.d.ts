// Types for the page's JSDoc comments: the documents of /api/v1, and the few calls of ECharts that it makes.

type Sector = { from_deg: number; to_deg: number };
type Scene = { signals_deg: number[]; interferers: Sector[]; cap_db: number };
type Verdict = "pass" | "fail" | "inconclusive";
type Status = "running" | "finished" | "interrupted" | "failed" | "unreadable";

type Notice = {
  kind: string;
  severity: "note" | "warning" | "danger";
  values: { devices?: string[]; problem?: string; cure?: string };
  text: string;
};

type Rig = {
  name: string;
  frequency_hz: number;
  simulated: boolean;
  calibrates_itself: boolean;
  full_gain_db: number;
  probe_min_deg: number;
  probe_max_deg: number;
  elements: { min_deg: number; max_deg: number; phases_deg: number[]; attenuations_db: number[] }[];
  warnings: string[];
  rf_left_on: string | null;
};

type Device = {
  name: string;
  condition: "not_connected" | "ok" | "fault";
  identity: string | null;
  incidents: number;
  problem: string | null;
};
type Finding = { kind: string; message: string };
type Calibration = { id: string | null; date: string | null; problem: string | null; findings: Finding[] };

type Live = {
  rotations_deg: (number | null)[];
  phase_codes: (number | null)[];
  attenuator_codes: (number | null)[];
  probe_deg: number | null;
  source_on: boolean;
  source_known: boolean;
  stopped: boolean;
  watching: boolean;
  recent_dbm: number[];
  read_at: string | null;
  reading_interval_s: number | null;
};

type Design = {
  scene: Scene;
  min_gain_db: number;
  fixed_min_gain_db: number;
  rotations_deg: number[];
  pattern: { angles_deg: number[]; best_db: number[]; fixed_db: number[] };
  notices: Notice[];
};

type Outcome = { id: string; kind: string; status: Status; verdict: Verdict | null; readings: number };
type Job = Outcome & {
  stage: string;
  expected_readings: number;
  remaining_s: number | null;
  campaign: { id: string; run: number; runs: number } | null;
};
type PatternPoint = { angle_deg: number; model_db: number | null; predicted_db: number; measured_db: number | null };
type Measured = { angle_deg: number; predicted_db: number; measured_db: number };
type Trace = { scene: Scene | null; pattern: PatternPoint[]; measured: Measured[] };
type RunSummary = Outcome & {
  rig: string;
  started: string;
  message: string | null;
  options: { beam_of: string | null; campaign?: { scenes: object[]; repeats: number }; patterns?: { rotations_deg: number[] } };
  campaign_id: string | null;
  label: string | null;
  note: string | null;
  scene: Scene | null;
  scheme: string | null;
  method: string | null;
  warning_count: number | null;
};

type ComparedRow = {
  scene_number: number;
  scene: string;
  series: string;
  direction_deg: number | null;
  model_db: number;
  measured_db: number;
  uncertainty_db: number;
  over_fixed_db: number | null;
  over_fixed_uncertainty_db: number | null;
  verdict: Verdict;
  jobs: string;
};

/** A stored job. The page fills in the keys that its kind lacks. */
type Run = RunSummary &
  Trace & {
    directions: (Measured & { role: string; model_db: number; uncertainty_db: number | null; verdict: Verdict })[];
    elements: { points: { angle_deg: number; gain_dbi: { value: number; uncertainty: number | null } }[] }[];
    rows: ComparedRow[];
    calibration_ids?: string[];
    rotation_gain_uncertainty_db: number | null;
    validation: { predicted_dbm: number; measured_dbm: number }[];
    rotation_gain_db: number | null;
    further_gain_db: number | null;
    rms_error_db: number | null;
    floor_db: number | null;
    reasons: string[];
    notices: Notice[];
    beam: object | null;
    findings: Finding[];
  };

type Steering = {
  on: boolean;
  scene: Scene | null;
  predicted_db: number | null;
  predicted_interferer_db: number | null;
  predicted_uncertainty_db: number | null;
  interferer_bound_db: number | null;
  notices: Notice[];
};

type State = {
  time: string;
  rig: Rig;
  health: { devices: Device[]; fault: string | null; failure: string | null; alarms: Notice[] };
  calibration: Calibration;
  live: Live;
  design: Design | null;
  job: Job | null;
  trace: Trace | null;
  request: { number: number; text: string } | null;
  steering: Steering;
};

type Chart = { setOption(option: object, how: { notMerge: boolean }): void; resize(): void };
declare const echarts: { init(place: HTMLElement): Chart };
