import { afterEach, expect, test, vi } from 'vitest';
import { Forecast } from '../../src/campaign/progress.js';
import { ProgressDisplay } from '../../src/cli/progress.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

/** What is written in a run of so many seconds. */
function shown(isTerminal: boolean, seconds: number) {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
  let text = '';
  const display = new ProgressDisplay({ isTerminal, write: (piece) => (text += piece) });
  for (let now = 0; now <= seconds; now += 0.5) {
    display.show({
      vectorsDone: 1000 * now,
      vectors: 1000 * seconds,
      detected: 3,
      faults: 4,
      secondsLeft: seconds - now,
      ended: now === seconds,
    });
    vi.advanceTimersByTime(500);
  }
  return text;
}

test('a short run shows nothing', () => {
  expect(shown(true, 0.5) + shown(false, 4)).toBe('');
});

test('a log gets an occasional plain line', () => {
  const lines = shown(false, 3600).trimEnd().split('\n');
  expect(lines[0]).toBe('progress: 5,000/3,600,000 vectors, coverage 75.00%, 60 min left');
  expect(lines.length).toBeGreaterThan(12);
  expect(lines.length).toBeLessThan(24);
});

test('a terminal gets a bar, which is cleared at the end', () => {
  const text = shown(true, 10);
  expect(text).toContain(`${'█'.repeat(10)}${'░'.repeat(10)} 5,000/10,000 vectors, coverage 75.00%, 5 s left`);
  expect([text.includes('\n'), text.endsWith('\x1b[2K')]).toEqual([false, true]);
});

test('the time left follows the present pace, not that of a slow start', () => {
  vi.useFakeTimers();
  const forecast = new Forecast();
  let [done, left] = [0, undefined];
  for (let second = 1; second <= 100; second++) {
    vi.advanceTimersByTime(1000);
    left = forecast.secondsLeft((done += second < 40 ? 1 : 10), 1000);
  }
  expect(left).toBeCloseTo((1000 - done) / 10);
});
