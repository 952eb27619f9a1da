import { startAlarm } from "./alarm.js";
import { showDesignedAngles, startArray } from "./array.js";
import { followScene, startFollow } from "./follow.js";
import { startHeader } from "./header.js";
import { offerBeam, startJobs } from "./jobs.js";
import { startJog } from "./jog.js";
import { moveMarkers, redrawPlot, startPlot } from "./plot.js";
import { startPower } from "./power.js";
import { showResult } from "./result.js";
import { startRuns } from "./runs.js";
import { startScene } from "./scene.js";
import { connect } from "./server.js";

startHeader();
startAlarm();
startArray();
startPower();
startJog();
startJobs();
startPlot();
startFollow();
startScene(
  () => {
    followScene();
    moveMarkers();
  },
  () => {
    showDesignedAngles();
    redrawPlot();
  },
);
startRuns(() => {
  showResult();
  offerBeam();
  redrawPlot();
}, showResult);
document.addEventListener("visibilitychange", connect);
connect();
