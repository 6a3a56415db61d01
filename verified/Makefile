# Checks the proofs and their axioms, and builds the extracted checker. All output goes to OUT.
OUT := ../target/verified
PROOFS := $(filter-out Extract.v,$(wildcard *.v */*.v))
MODULES := sha256 reader names digests table parts decode judge main
COQC := coqc -q -noglob -Q $(OUT) Rankcert

.PHONY: proofs
.DELETE_ON_ERROR:

$(OUT)/rankcert-verified: $(OUT)/checker.ml $(OUT)/axioms $(MODULES:%=shell/%.ml)
	cp $(MODULES:%=shell/%.ml) $(OUT)
	cd $(OUT) && ocamlfind ocamlopt -package unix -O3 -w -a -c checker.mli checker.ml
	cd $(OUT) && ocamlfind ocamlopt -package unix -linkpkg -O3 -warn-error +a checker.cmx $(MODULES:%=%.ml) -o $(@F)

proofs: $(PROOFS:%.v=$(OUT)/%.vo)

$(OUT)/%.vo: %.v
	@mkdir -p $(@D)
	$(COQC) -o $@ $<

$(OUT)/checker.ml: Extract.v $(PROOFS:%.v=$(OUT)/%.vo)
	cp $< $(OUT)
	cd $(OUT) && coqc -q -noglob -Q . Rankcert $<

# Each entry of Print Assumptions starts a line. That goes for an admitted proof and a disabled check too.
$(OUT)/axioms: $(OUT)/checker.ml allowed-axioms
	grep -qx 'Axioms:' $(OUT)/assumptions.out
	sed -n '/^Axioms:$$/d; s/^\([^ ][^ ]*\).*/\1/p' $(OUT)/assumptions.out >$@
	@! grep -vxFf allowed-axioms $@ || { echo 'error: the proofs may not assume what is named above' >&2; exit 1; }

$(OUT)/dependencies: $(PROOFS) Makefile
	@mkdir -p $(@D)
	coqdep -Q . Rankcert $(PROOFS) | sed -n 's|\.vo .*:|.vo:|p' | sed 's|[^ ]*\.vo|$(OUT)/&|g' >$@

include $(OUT)/dependencies
