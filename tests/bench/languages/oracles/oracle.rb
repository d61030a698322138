# frozen_string_literal: true

# The declarations of Ruby files, by the interpreter's own syntax tree.
class Lister
  Node = RubyVM::AbstractSyntaxTree::Node
  ATTRIBUTE_MACROS = %i[attr attr_reader attr_writer attr_accessor].freeze
  # Calls that define methods which the language knows nothing of, such as a library's `class_attribute :x`.
  OTHER_MACROS = /attr|^delegate$|^def_delegator|^define_|^alias_/

  def initialize(path)
    @path = path
  end

  def visit(node, containers, in_method)
    return unless node.is_a?(Node)

    first, second = node.children
    case node.type
    when :CLASS, :MODULE
      name = first.children.last
      outer = first.children.first.is_a?(Node) ? [first.children.first.children.last] : []
      add(first, 'wanted', node.type.downcase, name, node.type == :CLASS ? 'type' : 'module', containers + outer)
      containers = [name]
    when :DEFN, :DEFS
      name = node.type == :DEFN ? first : second
      owner = node.type == :DEFS && first.type != :SELF ? [first.children.last] : []
      add(node, containers == ['-'] ? 'wanted' : 'member', 'method', name, 'callable', containers + owner)
      containers += [name]
      in_method = true
    when :CDECL
      name, outer = first.is_a?(Node) ? [first.children.last, first.children.first] : [first]
      outer = outer.is_a?(Node) ? [outer.children.last] : []
      add(node, 'wanted', 'constant', name, 'value type', containers + outer)
      containers += [name]
    when :ALIAS then add(first, 'member', 'alias', first.children.first, 'callable', containers)
    when :FCALL then call(first, second, containers, in_method)
    when :IASGN, :CVASGN, :GASGN then add(node, 'neutral', 'variable', first, 'value', containers)
    when :LASGN, :DASGN, :DASGN_CURR then add(node, 'junk', 'local', first, 'value', containers)
    when :SCOPE then first.each { |name| add(node, 'junk', 'parameter', name, 'value', containers) }
    end
    node.children.each { |child| visit(child, containers, in_method) }
  end

  private

  def add(node, role, form, name, classes, containers)
    return if name.is_a?(Node) || name.nil? || (role == 'junk' && name !~ /\A\w+\z/)

    puts [@path, node.first_lineno, role, form, name, classes, containers.grep_v(Node).join(' ')].join("\t")
  end

  def call(macro, arguments, containers, in_method)
    return unless arguments&.type == :LIST

    arguments.children.each_with_index do |argument, index|
      next unless %i[LIT STR].include?(argument&.type) && (name = argument.children.first.to_s).match?(/\A\S+\z/)

      role = in_method ? 'neutral' : 'member'
      if ATTRIBUTE_MACROS.include?(macro)
        add(argument, role, 'attribute', "#{name} #{name}=", 'callable value', containers)
      elsif macro == :alias_method
        add(argument, role, 'alias', name, 'callable', containers) if index.zero?
      elsif macro.match?(OTHER_MACROS)
        add(argument, 'neutral', 'macro argument', "#{name} #{name}=", 'callable value', containers)
      end
    end
  end
end

$stdin.each_line(chomp: true) do |path|
  Lister.new(path).visit(RubyVM::AbstractSyntaxTree.parse_file(path), ['-'], false)
end
