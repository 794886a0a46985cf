# Stand-ins for the programs that the manual's longer commands call, and for the files that a reader must fetch.
# Each program fails if what it is given does not exist. ROOT is the clone.
export ROOT
mkdir stand-ins scripts benchmarks min-rwa

stand_in() { printf '#!/bin/bash -e\n%s\n' "$2" > "$1" && chmod +x "$1"; }

# The CI runs these scripts themselves, or the tests of what they run.
for script in $(cd "$ROOT" && find scripts benchmarks -maxdepth 1 -type f -perm -u+x); do
    stand_in "$script" :
done
stand_in stand-ins/cargo '[[ $* != *--path* || -f $4/Cargo.toml ]]'
stand_in stand-ins/pip '[[ -f $2/pyproject.toml ]]'
stand_in stand-ins/python '[[ -f $1 ]]'
stand_in stand-ins/python3 '[[ $1 == benchmarks/* ]] && exec test -f "$ROOT/$1"; PATH=${PATH#*:} exec python3 "$@"'
stand_in stand-ins/gnpy-path-request 'grep -q path-request "$2"'
stand_in stand-ins/sbatch 'while [[ $1 != *.sbatch ]]; do shift; done; SLURM_JOB_ID=1 bash "$@"'

printf '3 3 2\n0 1\n1 2\n2 0\n0 2\n1 0\n' > min-rwa/ring.txt
# Slotproof tells a format from the content, so a plain list can stand for GNPy's workbook.
printf 'source,target,km\nA,B,80\nB,C,80\n' > meshTopologyExampleV2.xls
printf 'gbps_per_slot\n50\n' > eqpt_config.json
