<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_simulate" name="peaknorm Simulate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Simulate a study whose true values are known</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_2426</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
{ peaknorm simulate
    --params '$settings' --verbose
    -o out
    --out-truth out/truth.tsv
    --out-technical out/technical.tsv
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <section name="method" title="Settings" expanded="true">
            <param argument="--n-features" type="integer" value="80" label="Features" help="The number of features, including the internal standards.">
                <validator type="in_range" min="1" max="100000" message="Give a whole number, at least 1, at most 100000."/>
            </param>
            <param argument="--n-batches" type="integer" value="3" label="Batches" help="The number of batches.">
                <validator type="in_range" min="1" max="1000" message="Give a whole number, at least 1, at most 1000."/>
            </param>
            <param argument="--samples-per-batch" type="integer" value="36" label="Samples in a batch" help="Injections of study samples in each batch, replicates included.">
                <validator type="in_range" min="2" max="10000" message="Give a whole number, at least 2, at most 10000."/>
            </param>
            <param argument="--pool-every" type="integer" value="5" label="Samples between QCs" help="A pooled QC opens and closes each batch, and comes after every so many samples. 0 gives no QCs.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--n-blanks" type="integer" value="1" label="Blanks in a batch" help="Blanks at the start of each batch.">
                <validator type="in_range" min="0" max="100" message="Give a whole number, at least 0, at most 100."/>
            </param>
            <param argument="--n-standards" type="integer" value="5" label="Internal standards" help="Internal standards, spread over the retention times. At most half the features.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--n-replicates" type="integer" value="4" label="Replicates in a batch" help="Repeat injections in each batch. Half repeat its samples, and half those of the batch before.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--changed" type="float" value="0.2" label="Share of changed features" help="The share of features that differ between the groups control and treated.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--fold-change" type="float" value="1.6" label="Fold change" help="The size of that difference, up or down.">
                <validator type="in_range" min="1" max="100" message="Give a number, at least 1, at most 100."/>
            </param>
            <param argument="--biology" type="float" value="0.25" label="Biological variation" help="Typical SD of ln intensity between specimens. Features vary together in modules.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--drift" type="float" value="0.25" label="Drift" help="Typical SD of the drift in ln intensity, where there is any.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--batch-effect" type="float" value="0.3" label="Batch effect" help="Typical SD of the jump in ln intensity between batches, where there is any.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--loading" type="float" value="0.06" label="Sample amount" help="SD of the ln injected volume, which moves all features together.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--noise" type="float" value="0.05" label="Noise" help="Typical SD of the measurement noise that no method can remove.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--missing" type="float" value="0.01" label="Non-detects" help="The share of cells that fall below the detection limit and become missing values.">
                <validator type="in_range" min="0" max="0.9" message="Give a number, at least 0, at most 0.9."/>
            </param>
            <param argument="--confounding" type="float" value="0.0" label="Confounding" help="0 randomizes the groups; 1 runs all controls first.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--seed" type="integer" value="0" label="Random seed" help="The same settings and seed give the same study.">
                <validator type="in_range" min="0" max="4294967295" message="Give a whole number, at least 0, at most 4294967295."/>
            </param>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--n-hidden" type="integer" value="2" label="Hidden factors" help="Unrecorded technical factors that differ from one injection to the next.">
                <validator type="in_range" min="0" max="50" message="Give a whole number, at least 0, at most 50."/>
            </param>
            <param argument="--hidden" type="float" value="0.05" label="Size of hidden factors" help="Typical SD that each adds to ln intensity.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--cross-contribution" type="float" value="0.05" label="Cross-contribution" help="The share of an internal standard's signal that comes from a changed feature near it.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--confounded-with" type="select" label="Confounded with" help="What the groups follow. With batch, the samples are still shuffled inside each batch.">
                <option value="batch" selected="true">batch</option>
                <option value="order">order</option>
            </param>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: simulate"/>
        <data name="technical_out" format="tabular" from_work_dir="out/technical.tsv" label="technical: simulate"/>
        <data name="truth_out" format="tabular" from_work_dir="out/truth.tsv" label="truth: simulate"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: simulate"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: simulate"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: simulate"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: simulate"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <section name="method">
                <param name="n_features" value="30"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="31"/>
                </assert_contents>
            </output>
            <output name="truth_out">
                <assert_contents>
                    <has_n_lines n="31"/>
                </assert_contents>
            </output>
            <output name="technical_out">
                <assert_contents>
                    <has_text text="loading"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <section name="method">
                <param name="n_features" value="100000"/>
                <param name="n_batches" value="1000"/>
            </section>
            <assert_stderr>
                <has_text text="cells"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

With the default settings it is the example study, on which every method can be tried. The feature table gives each feature's kind of effect and its true fold change.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **truth**: What a perfect instrument would have measured.
- **technical**: Each injection's sample amount and hidden factors.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
