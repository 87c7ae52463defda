import { join } from 'node:path';

/** What a shard keeps in the campaign's folder. Its `json` is there only once it has run to its end. */
export function shardFile(folder: string, index: number, kind: 'json' | 'checkpoint' | 'log'): string {
  return join(folder, `${index}.${kind}`);
}

/** One word for the shell, whatever is in it. Line ends are spelled out, since sbatch refuses some and reads `#SBATCH` lines. */
function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll('\n', `'"$LF"'`).replaceAll('\r', `'"$CR"'`)}'`;
}

/** `command` is that of the whole campaign, to be run in `directory`. */
export function jobScript(command: readonly string[], directory: string, folder: string, count: number): string {
  return `#!/bin/sh
# One shard of a gatewheel fault campaign.
LF='
'
CR=$(printf '\\r')
shard=${quoted(folder)}/$SLURM_ARRAY_TASK_ID
exec >> "$shard.log" 2>&1
cd ${quoted(directory)} || exit 2
rm -f "$shard.new" "$shard".new.*.tmp
# When the task is cancelled, wait for the campaign to save its checkpoint.
trap : TERM
${command.map(quoted).join(' ')} \\
  --shard "$SLURM_ARRAY_TASK_ID/${count}" --checkpoint "$shard.checkpoint" --json "$shard.new"
status=$?
# Status 1 is a finding, such as a mismatch, in a shard that ran to its end.
[ $status -le 1 ] || exit $status
mv "$shard.new" "$shard.json"
`;
}
