<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_cubic_spline" name="peaknorm Cubic spline normalization" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Map each injection's quantiles onto those of the average injection with a spline</description>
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
{ peaknorm run cubic-spline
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
            <param argument="--quantile-share" type="float" value="0.1" label="Quantiles per feature" help="The number of quantiles in each fit, as a share of the features.">
                <validator type="in_range" min="0.001" max="0.25" message="Give a number, at least 0.001, at most 0.25."/>
            </param>
            <param argument="--logs" type="boolean" checked="false" label="Fit on logs" help="Fit the curves to logs, as when the original is given logs. The few largest peaks then weigh less."/>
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
        <data name="messages" format="txt" label="messages: cubic-spline on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: cubic-spline on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: cubic-spline on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: cubic-spline on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: cubic-spline on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: cubic-spline on ${on_string}">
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
                <param name="quantile_share" value="0.25"/>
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
                    <has_text text="status_cubic_spline"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;cubic-spline&quot;"/>
                    <has_text text="&quot;quantile_share&quot;: 0.25"/>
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
                    <has_text text="&quot;cubic-spline&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="quantile_share" value="0.25"/>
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

Like `quantile`, this gives every injection about the same distribution. It matches only some of the quantiles and joins them with a spline, so values between them keep more of their spacing. The settings are NOREVA's.

**Needs** only the peak table.

**Use it when** there are hundreds of features or more, few of which change, and the detector's response is not linear.

**Avoid it when** there are few features, or the largest peaks are of interest, since much of their change is removed.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

The target `t` holds each feature's mean. For an injection `y`, take evenly spaced ranks that
end at the largest, every tenth by default:

    f[k] = natural cubic spline from y's values at these ranks to t's, smoothed with spar 0
    y'   = mean over k of f[k](y)

Each of up to 5 fits takes its ranks at least 5 lower than the last; by default there are two.
A saved model keeps `t`.

### **Departures from the original**

- On intensities, the spline can overshoot between the largest peaks, and fall below zero at the
  weakest. Where it is over twofold off straight lines through the logs of the same quantiles,
  the lines are used.
- Missing values and zeros are left out. An injection is matched to the target's values for the
  features that it has, so that lacking its weakest peaks does not pull the others down.
- An injection with too few values for 4 distinct quantiles is left unchanged, with a warning.

### **Checked against**

`affy::normalize.qspline` (1.76) on simulated intensities and logs, with ties and missing values: within 1e-8, except where its spline overshoots. NOREVA's own function on the lipids data of Fan et al. (268 x 1299): 99.7% of the values are within 1e-6. The other 962 are such overshoots, and NOREVA makes 356 of them zero or negative.
    ]]></help>
    <citations>
        <citation type="doi">10.1186/gb-2002-3-9-research0048</citation>
        <citation type="doi">10.1007/s11306-011-0350-z</citation>
        <citation type="doi">10.1038/s41596-021-00636-9</citation>
        <expand macro="citation"/>
    </citations>
</tool>
