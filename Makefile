PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PAPERS := eag ag gra madra dpaw
SLOW := test_docs.py tuning experiment/test_slow_runs.py algorithms/test_units.py algorithms/test_published_results.py \
	components/test_users_parts.py components/test_rival_selection.py problems/test_every_benchmark.py

.DELETE_ON_ERROR:

.PHONY: demo test test-slow bounds lint types smoke bench bench-local-search bench-scaling bench-units bench-simulations bench-baselines bench-tuning bench-against fronts docs papers paper-eag-authors $(PAPERS:%=paper-%)

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@

demo: $(VENV)/.installed
	$(BIN)/moea run configs/motsp.yaml

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile --ignore tests/bounds $(SLOW:%=--ignore tests/%)

test-slow: $(VENV)/.dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(SLOW:%=tests/%)

bounds: $(VENV)/.dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --numprocesses 2 \
		tests/bounds tests/components tests/algorithms/test_moead_ls.py tests/analysis/test_nearest.py \
		tests/problems/test_recent_records.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV)/.dev
	$(BIN)/mypy

smoke: $(VENV)/.installed
	$(BIN)/python tests/smoke.py

docs: $(VENV)/.installed
	$(BIN)/python docs/make_reference.py

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.peers
	$(BIN)/python -m benchmarks.algorithms
	$(BIN)/python -m benchmarks.own_parts
	$(BIN)/python -m benchmarks.commands

bench-scaling: $(VENV)/.bench
	$(BIN)/python -m benchmarks.scaling

bench-units bench-simulations bench-baselines: bench-%: $(VENV)/.bench
	$(BIN)/python -m benchmarks.$*

bench-against: $(VENV)/.bench
	$(BIN)/python -m benchmarks.checkouts $(OTHER)
	$(BIN)/python -m benchmarks.report $(OTHER)

bench-tuning: $(VENV)/.bench
	$(BIN)/python -m benchmarks.tuning $(DATA)
	$(BIN)/python -m benchmarks.random_search 3000
	$(BIN)/python -m benchmarks.random_search 150 20

bench-local-search: $(VENV)/.bench
	$(BIN)/python -m benchmarks.local_search $(DATA)

fronts: $(VENV)/.bench
	$(BIN)/python -m benchmarks.best_known_fronts

papers: $(PAPERS:%=paper-%)

# The config reads the files beside it, and DATA may be read-only.
paper-eag-authors: $(VENV)/.installed
	@test -d "$(DATA)" || { echo "Name the folder with the authors' files: make $@ DATA=FOLDER"; exit 2; }
	mkdir -p build/eag-authors
	cp -f "$(DATA)"/*.csv configs/eag-authors.yaml build/eag-authors
	$(BIN)/moea run build/eag-authors/eag-authors.yaml
	$(BIN)/python -m benchmarks.summarise eag eag-authors

paper-gra: results/summary/gra-cooperation.md

results/summary/gra-cooperation.md: benchmarks/cooperation.py | $(VENV)/.installed
	$(BIN)/python -m benchmarks.cooperation > $@

$(PAPERS:%=paper-%): paper-%: $(VENV)/.installed
	$(BIN)/moea run configs/papers/$*-*.yaml
	$(BIN)/python -m benchmarks.summarise $*
