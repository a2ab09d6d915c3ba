<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_concentration" name="peaknorm Concentrations from internal standards" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Turn areas into concentrations, from each feature's standard and its known amount</description>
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
{ peaknorm run concentration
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
    --out-matches out/matches.tsv
    --out-dropped out/dropped.tsv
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
            <param argument="--amount-unit" type="text" optional="true" label="Unit of the standards' amounts" help="Required. An amount that was added to each sample, such as pmol or ng, or a concentration, such as uM or ug/mL. A concentration is that of the added mix if its volume is given, and otherwise that in the sample itself.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--amount-column" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Column of the standards' amounts" help="A feature column with each standard's known amount. It is empty for other features. Columns are listed once a feature table is chosen."/>
            <param argument="--amount" type="float" value="" optional="true" label="Amount of every standard" help="The known amount, if it is the same for all standards.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--spike-volume" type="float" value="" optional="true" label="Microlitres of standard mix" help="The microlitres of the mix added to each sample, if the amounts are concentrations.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--size-column" type="data_column" data_ref="sampleMetadata" use_header_names="true" optional="true" label="Column of sample volumes or weights" help="A sample column with the volume, weight or cell count that was extracted. Columns are listed once a sample table is chosen."/>
            <param argument="--size" type="float" value="" optional="true" label="Volume or weight of every sample" help="The volume or weight, if it is the same for all samples. With neither this nor a column, the result is the amount in each sample.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--size-unit" type="text" optional="true" label="Unit of the volume or weight" help="For example uL, mg, &quot;mg protein&quot; or cells. It may be left out if the column's name ends with it in brackets.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--result-unit" type="text" optional="true" label="Unit of the result" help="A unit to convert to, such as uM or nmol/g. Moles and grams cannot be converted into each other.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--standard-column" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Column of each feature's standard" help="A feature column with the id of each feature's standard. By default, a column named `standard` is used, if there is one. Columns are listed once a feature table is chosen."/>
            <param argument="--by-class" type="boolean" checked="true" label="Match by lipid class" help="Give a feature that names no standard the standard of its lipid class."/>
            <param argument="--class-column" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Column of lipid classes" help="By default, a column named `lipidClass` is used. Where there is no class, it is read from a shorthand name such as &quot;PC 34:1&quot;, in the column `name` or in the id. Columns are listed once a feature table is chosen."/>
            <param argument="--within-class" type="select" label="If a class has several standards" help="Refuse, or give each feature the one of them that elutes nearest to it.">
                <option value="refuse" selected="true">refuse</option>
                <option value="retention">retention</option>
            </param>
            <param argument="--standard" type="text" optional="true" label="Standard for all other features" help="The id of the standard for features that have none by column or by class.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--unmatched" type="select" label="If a feature has no standard" help="Drop it, with a warning, or refuse the study. It never stays as an area.">
                <option value="drop" selected="true">drop</option>
                <option value="refuse">refuse</option>
            </param>
            <param argument="--response-column" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Column of response factors" help="A feature column with each feature's area per amount, divided by that of its standard. The result is divided by it. An empty cell counts as 1. Columns are listed once a feature table is chosen."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs only the peak table; can use internal standards, pooled QCs, retention times. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="standards"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--amount-column" type="text" optional="true" label="Column of the standards' amounts" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--size-column" type="text" optional="true" label="Column of sample volumes or weights" help="As in the header of the sampleMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--standard-column" type="text" optional="true" label="Column of each feature's standard" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--class-column" type="text" optional="true" label="Column of lipid classes" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--response-column" type="text" optional="true" label="Column of response factors" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="retention_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: concentration on ${on_string}"/>
        <data name="dropped_out" format="tabular" from_work_dir="out/dropped.tsv" label="dropped: concentration on ${on_string}"/>
        <data name="matches_out" format="tabular" from_work_dir="out/matches.tsv" label="matches: concentration on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: concentration on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: concentration on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: concentration on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: concentration on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="amount_unit" value="pmol"/>
                <param name="amount" value="100.0"/>
                <param name="size_column" value="8"/>
                <param name="size_unit" value="uL"/>
                <param name="result_unit" value="uM"/>
                <param name="standard" value="IS3"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines min="2" max="81"/>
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
                    <has_n_lines min="2" max="81"/>
                    <has_text text="&#9;unit"/>
                    <has_text text="status_concentration"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;concentration&quot;"/>
                    <has_text text="&quot;amount_unit&quot;: &quot;pmol&quot;"/>
                    <has_text text="&quot;amount&quot;: 100.0"/>
                    <has_text text="&quot;size_unit&quot;: &quot;uL&quot;"/>
                    <has_text text="&quot;result_unit&quot;: &quot;uM&quot;"/>
                    <has_text text="&quot;standard&quot;: &quot;IS3&quot;"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="amount_unit" value="pmol"/>
                <param name="amount" value="100.0"/>
                <param name="size_column" value="8"/>
                <param name="size_unit" value="uL"/>
                <param name="result_unit" value="uM"/>
                <param name="standard" value="IS3"/>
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

This is one-point quantification against internal standards, as is usual in lipidomics with one standard for each class. The unit goes into the feature column `unit`. The standards, and features that have none, go into the table `dropped`, so no area stays among the concentrations.

**Needs** only the peak table; can use internal standards, pooled QCs, retention times.

**Use it when** known amounts of standards were added before extraction. Run it on areas, after any blank filter or subtraction, and before drift correction and imputation.

**Avoid it when** a standard responds unlike its analytes and no response factors are known: the values are then only estimates. It makes no isotope correction and fits no calibration curve.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **matches**: Each feature's standard and how it was found.
- **dropped**: Features that were dropped, and why.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

With `s` the standard of feature `i`, `a[s]` its known amount, `r[i]` the response factor and
`w[j]` the volume or weight of sample `j`:

    c[i, j] = y[i, j] / y[s, j] * a[s] / r[i] / w[j]

A QC or blank with no volume or weight gets the samples' median. Where the standard was not
detected in an injection, the concentration is missing.

### **Departures from the original**

- The standards are the marked features, those that are named as a standard, and those with an
  amount.
- An ether lipid such as "PC O-34:1" takes the standard of PC if there is none for "PC O-".
- A table that is in concentrations already, or was divided by its standards, is refused. So is
  a standard from which the blanks were subtracted.

### **Checked against**

The formula and the conversions of units worked by hand: within 1e-12.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
