<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_contrast" name="peaknorm Contrast normalization" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Remove intensity-dependent differences between injections, with loess curves through their contrasts</description>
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
{ peaknorm run contrast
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
    #if $save_model
        --save-model out/model.json
    #end if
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
            <param argument="--span" type="float" value="0.75" label="Span" help="The share of the features in each local fit. A smaller span follows sharper bends.">
                <validator type="in_range" min="0.05" max="1" message="Give a number, at least 0.05, at most 1."/>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="blank_label"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: contrast on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: contrast on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: contrast on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: contrast on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: contrast on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: contrast on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="span" value="0.75"/>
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
                    <has_text text="status_contrast"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;contrast&quot;"/>
                    <has_text text="&quot;span&quot;: 0.75"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;contrast&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="span" value="0.75"/>
            </section>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

The logs are split into their mean and the contrasts between injections, and a curve over the mean shows how each contrast depends on intensity. Each injection is then mapped so that these curves become flat. Unlike in `cyclic-loess`, the correction depends on the measured value alone, so two equal peaks of one injection stay equal.

**Needs** only the peak table.

**Use it when** there are hundreds of features, most unchanged, and the detector's response is not linear.

**Avoid it when** there are few features, or some change by orders of magnitude. The fits do not resist outliers, and the weakest and strongest peaks lie where the curve is least certain.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

On logs, with local quadratics fitted by least squares:

    A[i]     = mean over j of y[i, j]
    e[, j]   = loess of y[, j] over A
    g[j]     = loess of A over e[, j]
    y'[i, j] = g[j](y[i, j])

A loess is linear in its response, so this equals the paper's fit to orthonormal contrasts, in a
time that is linear in the number of injections. A saved model keeps `A`.

### **Departures from the original**

- The span, the least squares fit and the use of all features are NOREVA's. The robust fit and
  the rank-invariant subset of affy's `normalize.AffyBatch.contrasts` are not offered.
- NOREVA and Kohl et al. call affy with `log.it = FALSE`, which fits the curves to logs and
  applies them to values that are not logged. They then subtract each injection's 10% quantile,
  which makes a tenth of the values negative. We do neither, so **the result is affy's with
  `log.it = TRUE`, and not NOREVA's**.
- Missing values and zeros are left out of `A` and of the injection's curves.
- With over 300 features, `e` is fitted at 100 levels and interpolated.
- An injection is left unchanged, with a warning, if the span covers fewer than 10 of its
  values, or if `e` spreads less than a quarter as much as `A`.

### **Checked against**

`affy::maffy.normalize` (1.76) on simulated data with ties, at two spans: within 1e-8. On the lipids data of Fan et al. (268 x 1299): within 1e-12. The interpolation that is used above 300 features moves the simulated values by under 0.1%. NOREVA's own function, given 20 injections of lipids, returned values from -1e10 to 4e9, and is not matched.
    ]]></help>
    <citations>
        <citation type="doi">10.1089/106652703763255697</citation>
        <citation type="doi">10.1007/s11306-011-0350-z</citation>
        <citation type="doi">10.1038/s41596-021-00636-9</citation>
        <expand macro="citation"/>
    </citations>
</tool>
