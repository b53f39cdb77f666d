# `make` reproduces the paper. `make help` lists the rest.

PIPELINE = pipelines/paper.toml
OUT = notebooks-out/$(basename $(notdir $(PIPELINE)))
DISTRICT_MAP = data/saint-etienne.osm
# Other pipelines than these have maps of their own.
OSM = $(if $(filter pipelines/paper.toml pipelines/studies/%,$(PIPELINE)),$(wildcard $(DISTRICT_MAP)))
TRIPS =
SET =
# The seeds of the verdict, fixed by a power calculation. If SET names seeds, it is on those.
VERDICT_SEEDS = $(if $(filter pipelines/paper.toml,$(PIPELINE)),$(if $(findstring seeds,$(SET)),,1..508))
JOBS =
SHARDS = 10
ARGS =
ONLY =
STUDIES = $(basename $(notdir $(wildcard pipelines/studies/*.toml)))
CARGO ?= cargo
ODTSIM = $(or $(CARGO_TARGET_DIR),target)/release/odtsim

quote = '$(subst ','\'',$(1))'
OSM_FLAG = --set
setting = $(if $(2),$(or $(3),--set) $(call quote,$(1)=$(2)))
INPUTS = $(call setting,map.osm,$(OSM),$(OSM_FLAG)) $(call setting,demand.file,$(TRIPS)) \
	$(call setting,sweep.verdict_seeds,$(VERDICT_SEEDS))
OPTIONS = $(strip $(call quote,$(PIPELINE)) --out $(call quote,$(OUT)) $(INPUTS) \
	$(foreach set,$(SET),--set $(call quote,$(set))) $(if $(JOBS),--jobs $(call quote,$(JOBS))))

CACHE = $(call quote,$(OUT)/cache)

.PHONY: run network demand simulate plot check replay map studies slurm bench test build clean help
.NOTPARALLEL:

run: build ## Run every stage, then print the verdict (the default)
	$(ODTSIM) run $(OPTIONS)

network: build ## Build the road network
	$(ODTSIM) network $(OPTIONS)

demand: build ## Generate or read the requests
	$(ODTSIM) demand $(OPTIONS)

simulate: build ## Simulate, and write the tables
	$(ODTSIM) simulate $(OPTIONS)

plot: build ## Draw the figures and the report
	$(ODTSIM) plot $(OPTIONS)

check: build ## Verify the results in OUT against their events
	$(ODTSIM) check $(call quote,$(OUT))

replay: build ## Write a page that plays a run in OUT
	$(ODTSIM) replay $(call quote,$(OUT)) $(ARGS)

map: build ## Download the paper's district from OpenStreetMap; `make` then uses it
	$(ODTSIM) map --out $(DISTRICT_MAP) $(ARGS)

studies: $(addprefix study-,$(STUDIES)) ## Run pipelines/studies/; `make study-NAME` runs one

# A study says itself what data it needs, and takes OSM only if it names no network of its own.
study-%: override PIPELINE = pipelines/studies/$*.toml
study-%: override OUT = notebooks-out/studies/$*
study-%: OSM_FLAG = --default
study-%: build
	@$(if $(ODTSIM_DATA),ln -sfn $(call quote,$(abspath $(ODTSIM_DATA))) data/real)
	$(ODTSIM) run $(OPTIONS) --skip-if-lacking

slurm: build ## Submit the sweep as SHARDS Slurm tasks, and a job that gathers them
	ODTSIM=$(call quote,$(ODTSIM)) pipelines/slurm.sh $(call quote,$(SHARDS)) $(OPTIONS)

bench: build ## Measure speed and memory, alone or beside a peer or a commit
	python3 benches/bench.py $(ARGS)

# ONLY is a path, as src/CRATE/MODULE, src/MODULE or tests/cli/FILE.rs. The Python crate has no tests:
# naming it keeps every dependency's features, and so its build, as they are for the whole program.
steps = $(subst /, ,$(patsubst %/mod,%,$(patsubst %/lib,%,$(basename $(ONLY)))))
from_step = $(call quote,$(subst $() ,::,$(wordlist $(1),99,$(steps))))
only = $(if $(filter tests,$(firstword $(steps))),--test cli $(call from_step,3),$(if \
	$(wildcard src/$(word 2,$(steps))/Cargo.toml),--tests -p odtsim-python -p odtsim-$(word 2,$(steps)) \
	$(call from_step,3),-p odtsim --lib $(call from_step,2)))

test: ## Run the tests; with ODTSIM_DATA set, those on real data too
	$(if $(ODTSIM_DATA),ODTSIM_DATA=$(call quote,$(abspath $(ODTSIM_DATA)))) \
	$(CARGO) test --release --locked $(if $(ONLY),$(only)) $(if $(ODTSIM_DATA),-- --include-ignored)

build: ## Build the program
	@$(CARGO) build --release --locked

clean: ## Remove the cache and the tables in OUT, but not its figures or the build
	@[ ! -d $(CACHE) ] || find $(CACHE) -type f \( -path '*/cache/[0-9a-f]/*' \
	-o -path '*/cache/runs/*' -o -path '*/cache/routing/*' \) -delete
	rm -f $(foreach table,runs requests ticks vehicles messages events bounds summary \
	hours shifts stations charges measures roadside_units stops verdict_runs,$(call quote,$(OUT)/$(table).parquet))

help: ## Show this list
	@echo 'Targets:'
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  %-10s %s\n", $$1, $$2 }' Makefile
	@printf '%s\n' '' 'Variables, as in `make OSM=city.osm.pbf JOBS=2`:' \
	'  PIPELINE   The pipeline file [pipelines/paper.toml]' \
	'  OUT        The output folder [notebooks-out/<name of the pipeline>]' \
	'  OSM        A map [$(DISTRICT_MAP) if it is there, else the built-in network]' \
	'  TRIPS      A trip file' \
	'  SET        Settings, apart by spaces: SET="radio.loss=0.2 sweep.seeds=[1,2]"' \
	'  VERDICT_SEEDS  Further seeds for the verdict [1..508 for the paper; empty for none]' \
	'  JOBS       Threads [one for each core]' \
	'  SHARDS     Tasks in the Slurm array [10]' \
	'  ONLY       The folder or file to test, compiling no more than its crate: ONLY=src/engine/radio' \
	'  ARGS       Further options for replay, map and bench'
