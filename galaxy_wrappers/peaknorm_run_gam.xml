<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_gam" name="peaknorm Robust GAM" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Divide each feature by an outlier-resistant curve through its batch's pooled QCs and samples</description>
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
{ peaknorm run gam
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
            <param argument="--variant" type="select" label="Variant" help="How outliers are resisted: by Student-t errors (tgam), or by a second Gaussian fit that gives them little weight (rgam).">
                <option value="tgam" selected="true">tgam</option>
                <option value="rgam">rgam</option>
            </param>
            <param argument="--reference" type="select" label="Fit the curve to" help="The pooled QCs and the study samples (&quot;all&quot;), only the QCs (&quot;pools&quot;), or only the samples (&quot;samples&quot;). Use the samples only if they were randomized over the batches and the order.">
                <option value="all" selected="true">all</option>
                <option value="pools">pools</option>
                <option value="samples">samples</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs injection order; can use pooled QCs, batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--basis-size" type="integer" value="10" label="Basis size" help="The most degrees of freedom that one batch's curve can have; k in mgcv.">
                <validator type="in_range" min="3" max="40" message="Give a whole number, at least 3, at most 40."/>
            </param>
            <param argument="--extrapolate" type="boolean" checked="false" label="Extrapolate" help="Continue the curve beyond the first and last fitted injection. Otherwise it is held flat."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: gam on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: gam on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: gam on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: gam on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: gam on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: gam on ${on_string}">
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
                <param name="variant" value="tgam"/>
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
                    <has_text text="status_gam"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;gam&quot;"/>
                    <has_text text="&quot;variant&quot;: &quot;tgam&quot;"/>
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
                    <has_text text="&quot;gam&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="variant" value="tgam"/>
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

These are the two generalized additive models of the Metanorm package, tGAM and rGAM. A penalized spline through the logs of a batch's injections is that batch's drift, and dividing by it also puts all batches on one level. The data choose each curve's smoothness, and outliers hardly bend it. By default the samples count as much as the QCs, so it also works with few QCs or none. A curve needs 5 values in the batch; with 3 or 4 a line is used, and with 1 or 2 their median. The status column of the feature table names those batches.

**Needs** injection order; can use pooled QCs, batches.

**Use it when** the samples were randomized, and the QCs are few, noisy or absent.

**Avoid it when** groups follow the batches or the order, since their differences are taken for drift; then use `--reference pools`. Fitted to a small batch, the curve also takes some of the samples' biology.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature and batch, over the injection order `t`, with `f` a thin plate regression
spline of 10 basis functions and `L` the study's mean of `ln y` in the fitted injections:

    ln y  = f(t) + sigma * e
    f       maximizes  ln likelihood - lambda / 2 * integral of f''(t)^2
    y'(t) = y(t) * exp(L - f(t))

- tGAM: `e` follows Student's t with `nu` degrees of freedom, at least 3. REML chooses `lambda`,
  `nu` and `sigma` together, by Laplace's approximation.
- rGAM: `e` is normal and REML chooses `lambda`. The fit is repeated once with the weights
  `(1 - (r / c)^2)^2` for the residuals `r`, and 0 beyond `c`, which is 6.95 robust SDs of `r`.

A saved model keeps `L`; a later batch's curve comes from its own injections.

### **Departures from the original**

- Metanorm fits the scale that it is given. Here that is always the log.
- Failed QCs and dilution series do not shape the curve, and `L` is the mean of the fitted
  injections, not of all.
- The features of a batch share one basis, from at most 400 knots; mgcv makes one from each
  feature's measured injections. Metanorm lowers `k` by a tenth for a feature with 10 or more
  missing values. Here it is only held to 2 less than the number of values in the batch.
- Where Metanorm stops for too few values, a simpler fit is used here. A batch with none of the
  fitted injections gets its own median.
- The REML score can have two minima, and the search may end in a different one from mgcv's.
- Metanorm extrapolates, as `--extrapolate` does. Its test of QCs against samples, its change
  points and its injection weights, all off by default, are not offered.

### **Checked against**

mgcv 1.8-41 on simulated data: 35 of 36 curves within 0.01%, and one ended in another minimum; with missing values, within 0.6%. Metanorm 0.9.1 on 39 features of the lipids study: 99% of the values within 0.01% (tGAM) and 0.2% (rGAM), and all within 3.2%. Noise ratios (SD of held-out replicates / SD between samples), with Metanorm's in brackets: tGAM on udn 0.650 (0.650), lipids 0.399 (0.399), plasma 0.472 (0.466) and devset 0.212 (0.212); rGAM on lipids 0.401 (0.401) and plasma 0.473 (0.473).
    ]]></help>
    <citations>
        <citation type="doi">10.1101/2025.09.30.679445</citation>
        <citation type="doi">10.1080/01621459.2016.1180986</citation>
        <expand macro="citation"/>
    </citations>
</tool>
