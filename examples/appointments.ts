// A doctor's morning, in minutes from 9:00: appointments are events that can be moved after they are booked.
import { Simulation } from 'gatewheel/kernel';

const clinic = new Simulation();
const doctor = clinic.appointmentBook('doctor', { slot: 5, slack: 5 });
const clock = (minutes: number) => `${9 + Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
const say = (text: string) => console.log(`${clock(clinic.now)} ${text}`);

const [checkUp, stitches, vaccine, xRay, review] = ['check-up', 'stitches', 'vaccine', 'x-ray', 'review'].map(
  (what) => {
    const appointment = doctor.book(0, 15, () => say(`${what} begins`));
    say(`${what} is booked for ${clock(appointment.start)}`);
    return appointment;
  },
);

clinic.scheduleAt(10, () => {
  const displaced = checkUp.resize(25);
  say(`check-up overruns and displaces ${displaced.length}: stitches move to ${clock(stitches.start)}`);
});
clinic.scheduleAt(30, () => {
  vaccine.cancel();
  review.advance();
  say(`vaccine is cancelled, and review advances to ${clock(review.start)}`);
});
clinic.scheduleAt(50, () => {
  xRay.delay(10);
  say(`x-ray is delayed to ${clock(xRay.start)}`);
});
clinic.run();
