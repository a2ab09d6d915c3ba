<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_sva" name="peaknorm SVA" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Test each feature for the design, adjusting for surrogate variables found in the data</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3435</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
{ peaknorm run sva
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    --params '$settings' --verbose
    -o out
    --out-factors out/factors.tsv
    --out-removed out/removed.tsv
    --out-statistics out/statistics.tsv
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <expand macro="study_in"/>
        <expand macro="scale"/>
        <section name="method" title="Settings" expanded="true">
            <param argument="--algorithm" type="select" label="Algorithm" help="The iteratively reweighted form of 2008, as in R's sva, or the two-step form of 2007. The older one gives false discoveries when the changed features also carry the factors.">
                <option value="reweighted" selected="true">reweighted</option>
                <option value="two-step">two-step</option>
            </param>
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many factors to remove. By default, a permutation test chooses the number.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs design. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="design"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="design_by_name"/>
            <expand macro="categorical_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--permutations" type="integer" value="20" label="Permutations" help="How many shuffled tables the test for the number of factors uses.">
                <validator type="in_range" min="10" max="100000" message="Give a whole number, at least 10, at most 100000."/>
            </param>
            <param argument="--significance" type="float" value="0.1" label="Significance level" help="A factor is used if its p-value, and that of every factor before it, is no larger than this.">
                <validator type="in_range" min="0" max="1" exclude_max="true" message="Give a number, at least 0, below 1."/>
            </param>
            <param argument="--iterations" type="integer" value="5" label="Iterations" help="How often the reweighted form weighs the features.">
                <validator type="in_range" min="1" max="1000" message="Give a whole number, at least 1, at most 1000."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: sva on ${on_string}"/>
        <data name="statistics_out" format="tabular" from_work_dir="out/statistics.tsv" label="statistics: sva on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: sva on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: sva on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: sva on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: sva on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: sva on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: sva on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_sva"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;sva&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="factors_out">
                <assert_contents>
                    <has_text_matching expression="\ninj003\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Surrogate variable analysis finds patterns in the residuals of the design, and rebuilds each from the features that carry it, so that it may correlate with the design. The result to use is the table `statistics`: for each term its effect in natural logs (`beta`), `t` and `p`; and for the whole design `F`, `p` and the Benjamini-Hochberg `q`. Use the corrected table only for plots, since testing it again gives p-values that are too small.

**Needs** design.

**Use it when** the aim is a list of changed features, there are many features, and no controls.

**Avoid it when** clustering or classification follows, or most features respond to the design. The tests take every injection as independent, so average repeat injections first.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: The surrogate variables.
- **removed**: What was subtracted, in natural logs.
- **statistics**: Tests of the design for each feature.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, with `m` features in rows and `X` the design:

    R   = Y - beta X' = U D V'
    T_k = d_k^2 / sum d^2               p_k is the share of shuffled R with as large a T_k
    h_k = the singular vector, of the (1 - pi0) m features most associated with v_k,
          that correlates most with v_k
    Y   = mean + beta X' + gamma H' + noise,      Y' = Y - gamma H'

That is the two-step form. The reweighted form takes `H` from the SVD of `Y`, with each
feature weighted by the posterior chance that `H` moves it and `X` does not,
and repeats.

### **Departures from the original**

- The two-step form keeps (1 - pi0) m features, as published. R's keeps those with a local FDR
  under 0.1, and drops a factor that has fewer of them than there are samples.
- A surrogate variable that the design and earlier ones explain to 99% is left out.
- All columns of the design are tested together. There is no separate null model.
- Injections with no value in the design, such as QCs, are adjusted but stay out of the tests.
- Missing values are allowed, and each feature has its own degrees of freedom.

### **Checked against**

R's sva on simulated data: the same number of factors; reweighted surrogate variables correlate over 0.99999, and p-values agree within 0.01. The two-step form correlates within 1e-8 of 1 with the published steps in base R, and over 0.97 with the package's variant. In a simulation where every feature carries the factors, the reweighted form called 1 of 170 unchanged features changed (q under 0.01), and the two-step form 59.
    ]]></help>
    <citations>
        <citation type="doi">10.1371/journal.pgen.0030161</citation>
        <citation type="doi">10.1073/pnas.0808709105</citation>
        <expand macro="citation"/>
    </citations>
</tool>
