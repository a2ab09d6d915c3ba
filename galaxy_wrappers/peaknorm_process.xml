<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_process" name="peaknorm Process" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Filter, correct and check a study, to give a table that is fit for statistics</description>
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
{ peaknorm process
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
    --out-feature-quality out/feature_quality.tsv
    --out-injection-quality out/injection_quality.tsv
    --out-recipe out/recipe.yaml
    --out-verdict out/verdict.json
    --out-report-pdf out/report.pdf
    #if $out_report_html
        --out-report-html out/report.html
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
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="design"/>
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--not-biology" type="text" area="true" optional="true" label="Columns that are not biology" help="As in the header of the sampleMetadata. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="design_by_name"/>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
            <expand macro="retention_by_name"/>
            <expand macro="subject_by_name"/>
            <expand macro="time_by_name"/>
        </section>
        <section name="method" title="Settings" expanded="true">
            <param argument="--min-detection" type="float" value="0.8" label="Minimum detection rate" help="Keep a feature if it is detected in enough samples, from any group. Enough is this share of the size of the smallest group, so 0.8 with a smallest group of 10 asks for 8 samples. 0 turns the filter off.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--min-blank-ratio" type="float" value="3.0" label="Minimum ratio to blanks" help="Keep a feature if its highest samples are at least this many times as high as the blanks. As many samples are taken as the smallest group has. 0 turns the filter off.">
                <validator type="in_range" min="0" message="Give a number, at least 0."/>
            </param>
            <param argument="--min-linearity" type="float" value="0.0" label="Minimum correlation with dilution" help="Keep features that follow a dilution series of the QC with at least this Pearson correlation, such as 0.7. 0 turns the filter off.">
                <validator type="in_range" min="0" max="1" message="Give a number, at least 0, at most 1."/>
            </param>
            <param argument="--max-qc-rsd" type="float" value="0.3" label="Maximum RSD of held-out QCs" help="Remove features whose relative standard deviation (RSD) in the held-out QCs is above this. Give 0.3 for 30%. 0 turns the filter off.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--max-d-ratio" type="float" value="0.5" label="Maximum D-ratio" help="Remove features whose D-ratio is above this. It is the standard deviation of the held-out QCs divided by that of the study samples. Give 0.5 for 50%. 0 turns the filter off.">
                <validator type="in_range" min="0" max="3" message="Give a number, at least 0, at most 3."/>
            </param>
            <param argument="--keep" type="select" label="Injections in the final table" help="Keep only the study samples, or add the pooled QCs and reference materials, or keep all injections, including the blanks and dilution series.">
                <option value="samples" selected="true">samples</option>
                <option value="samples-and-qcs">samples-and-qcs</option>
                <option value="all">all</option>
            </param>
            <param argument="--average-replicates" type="boolean" checked="false" label="Average the replicates" help="Combine the repeat injections of each specimen into one column."/>
            <param argument="--impute" type="select" label="Fill missing values with" help="The imputation method. It does not use the groups. With auto, a trial chooses the method.">
                <option value="none" selected="true">none</option>
                <option value="auto">auto</option>
                <option value="half-minimum">half-minimum</option>
                <option value="qrilc">qrilc</option>
                <option value="low-rank">low-rank</option>
                <option value="knn">knn</option>
                <option value="median">median</option>
                <option value="mean">mean</option>
            </param>
            <param argument="--transform" type="select" label="Transform" help="As the last step, take a logarithm, the generalized logarithm or a root.">
                <option value="none" selected="true">none</option>
                <option value="log2">log2</option>
                <option value="ln">ln</option>
                <option value="log10">log10</option>
                <option value="glog">glog</option>
                <option value="sqrt">sqrt</option>
                <option value="cbrt">cbrt</option>
            </param>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--svg" type="boolean" checked="false" label="Offer the figures as SVG" help="Put a link under each figure of the HTML report, which saves it as an SVG file."/>
            <param argument="--drop-injections" type="text" area="true" optional="true" label="Injections to remove" help="The ids of injections to remove at the start, such as outliers that you checked. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--keep-failed" type="boolean" checked="false" label="Keep failed injections" help="Name the injections that seem to have failed, but do not remove them."/>
            <param argument="--candidates" type="text" area="true" optional="true" label="More methods to try" help="A method's id, or a chain of ids joined by +, to try as well as auto's short list. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--skip" type="text" area="true" optional="true" label="Methods to leave out" help="The id of a method that auto must not choose. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--not-biology" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Columns that are not biology" help="Name the technical columns of the sample table, such as the operator. Any other column may be taken for biology, and protected. Columns are listed once a sample table is chosen."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--out-report-html" type="boolean" checked="false" label="Also give the report as a web page" help="To download. Galaxy shows the PDF, but a web page only if its administrator allows it."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: process on ${on_string}"/>
        <data name="html_report_out" format="html" from_work_dir="out/report.html" label="html report: process on ${on_string}">
            <filter>out_report_html</filter>
        </data>
        <data name="verdict_out" format="json" from_work_dir="out/verdict.json" label="verdict: process on ${on_string}"/>
        <data name="recipe_out" format="yaml" from_work_dir="out/recipe.yaml" label="recipe: process on ${on_string}"/>
        <data name="injection_quality_out" format="tabular" from_work_dir="out/injection_quality.tsv" label="injection quality: process on ${on_string}"/>
        <data name="feature_quality_out" format="tabular" from_work_dir="out/feature_quality.tsv" label="feature quality: process on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: process on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: process on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: process on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: process on ${on_string}"/>
        <data name="report_out" format="pdf" from_work_dir="out/report.pdf" label="report: process on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="10">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines min="2" max="81"/>
                </assert_contents>
            </output>
            <output name="feature_quality_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                </assert_contents>
            </output>
            <output name="injection_quality_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                </assert_contents>
            </output>
            <output name="recipe_out">
                <assert_contents>
                    <has_text text="- method: "/>
                </assert_contents>
            </output>
            <output name="verdict_out">
                <assert_contents>
                    <has_text_matching expression="&quot;level&quot;: &quot;(good|caution|bad)&quot;"/>
                </assert_contents>
            </output>
            <output name="report_out">
                <assert_contents>
                    <has_size min="20k"/>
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

Failed injections are removed, then features that are seldom detected or close to the blanks. Auto corrects the rest. Then features are filtered by their RSD and D-ratio in held-out pooled QCs, which are hidden from the correction. A step that the study cannot support is skipped, and the verdict says so. The quality tables say what happened to every feature and injection, and the recipe repeats the result.

The methods' ids: `average-replicates`, `blank-subtract`, `concentration`, `filter`, `impute`, `transform`, `autoscale`, `center`, `level`, `pareto`, `range`, `vast`, `by-column`, `contrast`, `cubic-spline`, `cyclic-loess`, `dilution`, `l2`, `li-wong`, `linear-baseline`, `mean`, `median`, `mstus`, `pqn`, `quantile`, `total`, `vsn`, `average-is`, `best-is`, `crmn`, `iswsvr`, `nearest-is`, `nomis`, `single-is`, `batch-normalizer`, `gam`, `gp-drift`, `qc-loess`, `qc-ratio`, `qc-spline`, `qc-svr`, `regression`, `serrf`, `tiger`, `batch-median`, `combat`, `waveica`, `waveica2`, `eigenms`, `hruv`, `rrmix`, `ruv-random`, `ruv-random-cluster`, `ruv2`, `ruv3`, `sva`.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **feature quality**: Every original feature, with its quality metrics and whether it was kept.
- **injection quality**: Every original injection, with its quality metrics and whether it was kept.
- **recipe**: Every step that was run.
- **verdict**: The verdict's level (good, caution or bad), headline, reasons and warnings, as JSON.
- **report**: The verdict and the figures.
- **html report**: The report as a web page.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
