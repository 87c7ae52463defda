// An airport with one runway, written as event handlers.
import { Simulation } from 'gatewheel/kernel';

const RUNWAY_TIME = 3;
const GROUND_TIME = 4;

const airport = new Simulation();
let inTheAir = 0;
let onTheGround = 0;
let runwayFree = true;

function report(event: string) {
  const runway = runwayFree ? 'free' : 'in use';
  console.log(`${airport.now}: ${event}; ${inTheAir} in the air, ${onTheGround} on the ground, runway ${runway}`);
}

function arrival() {
  inTheAir++;
  if (runwayFree) airport.schedule(RUNWAY_TIME, landed);
  runwayFree = false;
  report('arrival');
}

function landed() {
  inTheAir--;
  onTheGround++;
  airport.schedule(GROUND_TIME, departure);
  if (inTheAir > 0) airport.schedule(RUNWAY_TIME, landed);
  else runwayFree = true;
  report('landed');
}

function departure() {
  onTheGround--;
  report('departure');
}

airport.scheduleAt(1, arrival);
airport.scheduleAt(3, arrival);
airport.run();
