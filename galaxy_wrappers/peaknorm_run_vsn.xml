<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_vsn" name="peaknorm Variance stabilizing normalization" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Calibrate each injection by an offset and a factor, and even out the noise of weak peaks</description>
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
{ peaknorm run vsn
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
    --out-calibration out/calibration.tsv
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
            <param argument="--keep" type="float" value="0.9" label="Share of features to fit on" help="The fit uses this share of the features, those that vary least. What it leaves out must cover the changed features at each level of intensity, so lower it if many change; 1 is plain maximum likelihood.">
                <validator type="in_range" min="0.5" max="1" message="Give a number, at least 0.5, at most 1."/>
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
        <data name="messages" format="txt" label="messages: vsn on ${on_string}"/>
        <data name="calibration_out" format="tabular" from_work_dir="out/calibration.tsv" label="calibration: vsn on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: vsn on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: vsn on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: vsn on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: vsn on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: vsn on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="keep" value="0.9"/>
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
                    <has_text text="status_vsn"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;vsn&quot;"/>
                    <has_text text="&quot;keep&quot;: 0.9"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="calibration_out">
                <assert_contents>
                    <has_text_matching expression="\ninj003\t"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;vsn&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="keep" value="0.9"/>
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

Noise is taken to have a constant part, which dominates in weak peaks, and a proportional part, which dominates in strong ones. VSN finds each injection's background and factor together with the intensity at which one part gives way to the other. The result is in intensities: follow it with `transform` (log2) to get the generalized logs, whose noise is the same at every level.

**Needs** only the peak table.

**Use it when** weak peaks sit on a background, and there are hundreds of features, most unchanged.

**Avoid it when** the fold changes of weak peaks matter, since the offset and the bend change them; or when there are only dozens of features. The status column marks features whose log fold changes are halved or doubled.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **calibration**: The offset and factor of each injection.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For feature `i` in injection `j`:

    x[i, j]  = (y[i, j] - offset[j]) / factor[j]
    h[i, j]  = arsinh(x[i, j] / bend) = mu[i] + normal noise
    y'[i, j] = bend / 2 * exp(h[i, j]) = (x + sqrt(x^2 + bend^2)) / 2

The parameters maximize the likelihood of the share `keep` of features with the least residual
variance in each fifth of the intensity range, chosen anew up to 7 times. A saved model keeps
`mu`, `bend` and the variance, and fits each later injection's offset and factor.

### **Departures from the original**

- The R package returns generalized logs to base 2. We return intensities so that other
  corrections can follow.
- The trimming differs, and so do the values. The R package never trims the weakest fifth of the
  features, and leaves features with missing values out after its first round. Here every fifth
  is trimmed, and incomplete features stay in the fit.
- A zero is treated as a missing value, and stays zero.
- The bend is held near the range from a tenth of the 1st percentile of the intensities to their
  99th, since purely proportional or constant noise would push it towards zero or infinity.
- An injection with fewer than 5 of the fitted features is left unchanged. Strata of features
  with calibrations of their own are not offered.

### **Checked against**

The paper's likelihood, maximized independently by a general optimizer: within 1e-4 on the arsinh scale. On 2000 x 8 values simulated from the model, the factors and the bend are recovered within 1%, the offsets within 7% of the bend, and the noise of the logs is within 2% of the truth at every level. With 8% of the features changed fourfold, the bend is 30% low at the default and within 6% at `--keep 0.75`. It does not reproduce the R package: apart from a constant, log2 of our result differs from it by a median of 0.05 to 0.10, and our fit has the higher likelihood.
    ]]></help>
    <citations>
        <citation type="doi">10.1093/bioinformatics/18.suppl_1.S96</citation>
        <expand macro="citation"/>
    </citations>
</tool>
