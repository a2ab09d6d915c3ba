<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_rrmix" name="peaknorm RRmix" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Estimate the probability that each feature changed, adjusting for hidden factors</description>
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
{ peaknorm run rrmix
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
            <param argument="--components" type="integer" value="" optional="true" label="Number of components" help="How many hidden factors to fit (q). By default, a permutation test chooses up to 5.">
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
            <param argument="--changed-share" type="float" value="0.05" label="Share of changed features" help="The starting value for the estimated share of changed features.">
                <validator type="in_range" min="0" exclude_min="true" max="1" exclude_max="true" message="Give a number, above 0, below 1."/>
            </param>
            <param argument="--tolerance" type="float" value="0.001" label="Tolerance" help="The fit stops when the expected log likelihood changes by less than this share.">
                <validator type="in_range" min="0" exclude_min="true" max="0.1" message="Give a number, above 0, at most 0.1."/>
            </param>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: rrmix on ${on_string}"/>
        <data name="statistics_out" format="tabular" from_work_dir="out/statistics.tsv" label="statistics: rrmix on ${on_string}"/>
        <data name="removed_out" format="tabular" from_work_dir="out/removed.tsv" label="removed: rrmix on ${on_string}"/>
        <data name="factors_out" format="tabular" from_work_dir="out/factors.tsv" label="factors: rrmix on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: rrmix on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: rrmix on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: rrmix on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: rrmix on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="components" value="2"/>
            </section>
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
                    <has_text text="status_rrmix"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;rrmix&quot;"/>
                    <has_text text="&quot;components&quot;: 2"/>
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
            <section name="method">
                <param name="components" value="2"/>
            </section>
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

One model holds the hidden factors and the treatment, and takes only some features to respond. The first `--design` column is the treatment, and any others are covariates. The result to use is the table `statistics`: the `posterior` probability that a feature changed, its effect in natural logs if it did (`beta`), and its residual variance. Use the corrected table only for plots, since testing it again gives p-values that are too small.

**Needs** design.

**Use it when** the study is small, has no pooled QCs, standards or controls, and few features changed.

**Avoid it when** most features changed, since `mu` takes what they do together; or clustering follows. It takes every injection as independent, so average repeat injections first.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **factors**: Each injection's level and factor loadings.
- **removed**: What was subtracted, in natural logs.
- **statistics**: Each feature's probability of being changed.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, for one feature over all samples, with `x` the treatment and `Z` the covariates:

    y = mu + Z gamma + a + b x (psi + beta) + L F + noise
    b ~ Bernoulli(p),  a ~ N(0, v0),  beta ~ N(0, v1),  F ~ N(0, I)

`mu` (a level for each sample), `L`, `psi`, `p`, `v0` and `v1` are shared by all features and
fitted by ECM. Noise variances are posterior modes under an inverse gamma prior. The adjusted
matrix is `y - mu - L F`, with each feature's mean restored.

### **Departures from the original**

- A factor weaker than the mean noise starts small, where the R package fails.
- Posteriors are computed in logs, so they do not underflow in large studies.
- The treatment may have more than two groups, or be numeric. Missing values are allowed.
- The number of factors comes from a permutation test, not from a share of the variance.
- Injections with no value in the design, such as QCs, stay out of the fit and are adjusted
  after it.

### **Checked against**

The R package on its operators data (A and X, 1 factor): posteriors and variances within 1e-6, and the same 41 features over 0.9. In simulations it finds the planted features, with missing values, a covariate or a numeric treatment too.
    ]]></help>
    <citations>
        <citation type="doi">10.1371/journal.pone.0179530</citation>
        <expand macro="citation"/>
    </citations>
</tool>
