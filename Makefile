# The first of these that is 3.11 or later and can make a venv is used. `make PYTHON=...` names another.
PYTHON ?= $(foreach minor,11 12 13 14 15 16 17 18 19,python3.$(minor)) python3 python
SUITABLE := import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 11))
CORES ?= 8
BIN := .venv/bin
export UV_PYTHON_DOWNLOADS := never
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1

.PHONY: sweep setup test floors soundness bench study publish publish-table1 publish-yu publish-open-cases lint docs pins schema

sweep: setup
	$(BIN)/snakemake --cores $(CORES) --quiet rules progress

setup: .venv/ready

test: setup
	$(BIN)/python -m ptas_bench.warmup
	$(BIN)/pytest -q -n 2 --dist worksteal

soundness: setup
	$(BIN)/python -m ptas_bench.warmup
	$(BIN)/python -m benchmarks.soundness

bench: setup
	$(BIN)/python -m benchmarks.speed $(if $(DATA),--data "$(DATA)")

study: setup
	$(BIN)/snakemake --cores $(CORES) --configfile config/paper.yaml --quiet rules progress

# The tests, on the oldest versions that pyproject.toml allows.
floors: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv/floors
	$(BIN)/uv pip install --quiet --python .venv/floors pytest pytest-xdist pyjobshop grimp
	$(BIN)/uv pip install --quiet --python .venv/floors --compile-bytecode --resolution lowest-direct --upgrade \
	  -r pyproject.toml --extra slurm -e .
	.venv/floors/bin/python -m ptas_bench.warmup
	.venv/floors/bin/pytest -q -n 2 --dist worksteal

# After `ptas sweep config/yu.yaml --data FOLDER`. It copies no instance.
publish-yu:
	mkdir -p results/published/yu/certificates
	cp results/yu/tables/sizes.* results/yu/files.csv results/published/yu
	cd results/yu/certificates && for file in *; do cp "$$file" "../../published/yu/certificates/$${file%-*-*}.json.gz"; done

# After `ptas sweep config/table1.yaml`.
publish-table1:
	mkdir -p results/published/table1
	cp results/table1/tables/table1.* results/table1/sweep.json results/published/table1
	gzip -9nc results/table1/runs.csv > results/published/table1/runs.csv.gz

# After `ptas sweep config/open-cases.yaml`.
publish-open-cases:
	mkdir -p results/published/open-cases/instances
	cd results/open-cases && cp tables/adversaries.* figures/worst_growth.* ../published/open-cases
	cp results/open-cases/instances/worst-* results/published/open-cases/instances

# After `ptas sweep config/NAME.yaml`, for parmentier-tkindt, merlis, lindermayr-megow and hpc2n.
publish-%:
	mkdir -p results/published/$*
	cd results/$* && cp tables/main.* figures/by-* ../published/$*

# After `make study` and `make bench`. The library goes without your own records.
publish:
	rm -rf $(addprefix results/published/,tables figures instances bench)
	mkdir -p results/published/instances
	cd results/paper && cp -r tables figures sweep.json ../published && cp instances/worst-* ../published/instances
	gzip -9nc results/paper/runs.csv > results/published/runs.csv.gz
	gzip -9nc results/paper/progress.csv > results/published/progress.csv.gz
	gzip -9nc results/paper/references.csv > results/published/references.csv.gz
	cp -r results/bench results/published
	PTAS_LIBRARY=/dev/null $(BIN)/ptas library --export build/library
	cp build/library/library.csv results/published

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/Snakefile workflow/rules

# Any warning, such as that of a broken link, is an error.
docs: .venv/docs-ready
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going --fresh-env --conf-dir docs . build/manual
	@echo "The manual is build/manual/docs/index.html"

schema: setup
	$(BIN)/python -m ptas_bench.sweep.planning.schema > workflow/schemas/config.schema.json

pins: $(BIN)/uv
	$(BIN)/uv export --quiet --no-emit-project --no-header --no-hashes --no-annotate --all-extras -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --group docs \
	  --constraint requirements.txt -o docs/requirements.txt

$(BIN)/uv:
	@for python in $(PYTHON); do \
	  if "$$python" -c '$(SUITABLE)' 2>/dev/null; then \
	    echo "$$python -m venv .venv"; exec "$$python" -m venv .venv; \
	  fi; \
	done; \
	echo "error: found no Python 3.11 or later with venv and ensurepip (on Debian: python3-venv)." >&2; \
	echo "Tried $(PYTHON). Install one, or name it: make PYTHON=/path/to/python" >&2; \
	exit 1
	$(BIN)/pip install --quiet --disable-pip-version-check uv

.venv/docs-ready: docs/requirements.txt .venv/ready
	$(BIN)/uv pip install --quiet --python $(BIN)/python -r docs/requirements.txt
	touch $@

.venv/ready: requirements.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q ptas baselines workflow
	touch $@
